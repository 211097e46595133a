import type { Claim, Paper, Trial } from './claim.js';
import { alone, constant } from './trials.js';

const MSS = 1000;

/** A cell of Table 1 (100 ms) or of Table 2 (10 ms): one loss in `packets`, and the average window in segments. */
type Cell = readonly [rttMs: 100 | 10, packets: number, c: number, window: number];

// biome-ignore format: a table
const CELLS: readonly Cell[] = [
  [100, 1e2, 0.4, 12], [100, 1e4, 0.4, 187], [100, 1e5, 0.4, 1054],
  [100, 1e3, 4, 59], [100, 1e4, 4, 333],
  [10, 1e2, 0.4, 12], [10, 1e3, 0.4, 38], [10, 1e4, 0.4, 120], [10, 1e5, 0.4, 379],
];

const renoWindow = (packets: number): number => 1.2 * Math.sqrt(packets);

/** Figure 7: the cubic curve alone, without the Reno-friendly region. */
const curveWindow = ([rttMs, packets, c]: Cell): number =>
  ((c * 3.7) / 1.2) ** 0.25 * ((rttMs / 1000) * packets) ** 0.75;

/** The average window over the second half of 60 losses. */
function averageWindow(profile: string, [rttMs, packets, , window]: Cell): Trial {
  const halfMs = Math.round((30 * packets * rttMs) / window);
  return alone(
    `${profile}+sack-recovery`,
    {
      // Four times what the flow will use, so that no queue forms.
      rate: `${Math.ceil((4 * 8 * window * MSS) / rttMs)}kbps`,
      rtt: `${rttMs}ms`,
      mss: MSS,
      ssthresh: Math.round(renoWindow(packets)),
      forward: [{ type: 'drop', every: packets }],
      warmup: `${halfMs}ms`,
      duration: `${2 * halfMs}ms`,
    },
    ({ goodputBps }) => (goodputBps * rttMs) / (8000 * MSS),
  );
}

function claimOf(cell: Cell): Claim {
  const [rttMs, packets, c, published] = cell;
  const table = rttMs === 100 ? 1 : 2;
  return {
    id: `cubic/table-${table}-1e-${Math.log10(packets)}-c-${c}`,
    where: `Table ${table}`,
    says: `The average window with C = ${c} and one loss in ${packets} packets, at ${rttMs} ms`,
    kind: 'figure',
    unit: 'segments',
    published,
    subject: averageWindow(`cubic[c=${c},fastConvergence=false]`, cell),
    // The law that does not rule in this cell.
    baseline: constant(Math.min(renoWindow(packets), curveWindow(cell))),
    assumed: [
      'As in the model behind the tables, losses come at a fixed interval, no queue forms, and fast convergence is off.',
      "Slow start ends at Reno's average window, and the first 30 of 60 losses are left out.",
    ],
  };
}

export const cubic: Paper = {
  id: 'cubic',
  citation: 'Xu, Ha, Rhee, Goel and Eggert, RFC 9438, "CUBIC for Fast and Long-Distance Networks" (2023)',
  headline: {
    says: "CUBIC's window is Reno's on short or lossy paths, and larger on long and clean ones",
    claims: ['table-1-1e-5-c-0.4', 'table-2-1e-4-c-0.4'],
  },
  leftOut: [
    {
      names: /^table-1-(1e-3-c-0.4|1e-4-c-0.04)$/,
      why: 'The two laws lie within 15% of each other in this cell, so it cannot tell them apart.',
    },
    {
      names: /1e-[678]|^table-3/,
      why: 'Sixty losses at one in a million packets or fewer take too many packets to rerun.',
    },
  ],
  claims: CELLS.map(claimOf),
};
