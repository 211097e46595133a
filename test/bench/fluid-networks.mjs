// Networks of every kind that the fluid engine has the parts for, whether it can answer for them or not.
import fc from 'fast-check';

const SHORT_TIMER = '+rto[minRtoUs=200000]';
const PROFILES = [
  ...['reno', 'newreno', 'sack-recovery', 'cubic', 'cubic+sack-recovery', 'linux'],
  ...['newreno', 'sack-recovery'].map((profile) => profile + SHORT_TIMER),
  ...['westwood', 'westwood-plus', 'vegas', 'tcp-acc', 'caiad', 'tax-rebate', 'tax-rebate+sack-recovery'],
  ...['eifel', 'limited-transmit', 'fack', 'prr', 'rack', 'tcp-ncr'],
];

const logarithmic = (least, most) =>
  fc.integer({ min: 0, max: 1000 }).map((step) => least * (most / least) ** (step / 1000));
const whole = (least, most) => logarithmic(least, most).map(Math.round);
const oneIn = (times, arbitrary) =>
  fc
    .tuple(fc.integer({ min: 1, max: times }), arbitrary)
    .map(([draw, value]) => (draw === times ? value : undefined));
const profile = fc.constantFrom(...PROFILES);

const settings = fc.record({
  profile,
  count: oneIn(2, whole(2, 100)),
  rival: oneIn(6, fc.record({ profile: oneIn(2, profile), rtts: logarithmic(0.25, 4) })),
  pipeOfEach: logarithmic(1, 1000),
  rttMs: whole(2, 800),
  bdps: logarithmic(0.03, 8),
  loss: fc.oneof(
    { weight: 2, arbitrary: logarithmic(0.0001, 0.25) },
    { weight: 1, arbitrary: fc.constant(0) },
  ),
  roundTrips: whole(30, 3000),
  mss: fc.constantFrom(536, 1000, 1460),
  queue: oneIn(4, fc.constant('red')),
  ssthresh: oneIn(3, whole(2, 200)),
  receiveWindow: oneIn(6, whole(2, 300)),
  initialWindow: oneIn(8, whole(1, 30)),
  ackDelay: oneIn(6, fc.constantFrom('40ms', '200ms')),
  trafficShare: oneIn(8, logarithmic(0.1, 1.2)),
  warmupShare: oneIn(4, logarithmic(0.1, 0.5)),
  size: oneIn(8, whole(5000, 2_000_000)),
});

/** What people most often ask for: few settings, and round numbers. */
export const plainNetworks = fc
  .record({
    profile,
    count: fc.constantFrom(1, 1, 1, 2, 3, 5, 10, 30),
    mbps: fc.constantFrom(1, 2, 5, 10, 20),
    rttMs: fc.constantFrom(10, 20, 50, 100, 200, 400),
    loss: fc.constantFrom(0, 0, 0, 0.001, 0.005, 0.01, 0.02, 0.05),
    buffer: oneIn(2, fc.constantFrom(20, 50, 100, 400)),
    duration: fc.constantFrom('10s', '20s', '30s', '60s'),
  })
  .map(({ profile, count, mbps, rttMs, ...rest }) => ({
    flows: [{ profile, count }],
    rate: `${mbps}Mbps`,
    rtt: `${rttMs}ms`,
    ...rest,
  }));

/** Two unlike kinds of flow with room to meet many losses. The other draws seldom get an answer for those. */
export const rivalNetworks = fc
  .record({
    profiles: fc.tuple(profile, profile),
    count: fc.constantFrom(1, 1, 2, 4),
    rttMs: whole(10, 100),
    rtts: oneIn(2, logarithmic(0.25, 4)),
    pipeOfEach: whole(12, 60),
    bdps: logarithmic(0.3, 3),
    queue: oneIn(4, fc.constant('red')),
    loss: oneIn(4, logarithmic(0.0001, 0.003)),
  })
  .map(({ profiles, count, rttMs, rtts = 1, pipeOfEach, bdps, ...rest }) => {
    const bdp = 2 * count * pipeOfEach;
    return {
      ...rest,
      flows: [
        { profile: profiles[0], count },
        { profile: profiles[1], count, rtt: `${Math.ceil(rttMs * rtts)}ms` },
      ],
      rate: `${Math.ceil((bdp * 8320) / rttMs)}kbps`,
      rtt: `${rttMs}ms`,
      buffer: Math.ceil(bdps * bdp),
      ssthresh: pipeOfEach,
      duration: `${500 * rttMs}ms`,
    };
  });

/** No run of the packet engine has many more packets than `mostPackets`. */
export const fluidNetworks = (mostPackets) =>
  settings.map(
    ({
      profile,
      count = 1,
      rival,
      pipeOfEach,
      rttMs,
      bdps,
      roundTrips,
      trafficShare,
      warmupShare,
      ...rest
    }) => {
      const flows = [{ profile, count }];
      if (rival)
        flows.push({ profile: rival.profile ?? profile, count, rtt: `${Math.ceil(rttMs * rival.rtts)}ms` });
      const bdp = Math.min(pipeOfEach * count * flows.length, mostPackets / 40);
      const kbps = Math.ceil((bdp * (rest.mss + 40) * 8) / rttMs);
      const perRoundTrip = Math.min(bdp, (3 * count * flows.length) / Math.sqrt(rest.loss));
      const durationMs = Math.round(rttMs * Math.min(roundTrips, mostPackets / perRoundTrip));
      return {
        ...rest,
        flows,
        rate: `${kbps}kbps`,
        rtt: `${rttMs}ms`,
        buffer: Math.ceil(bdps * bdp),
        duration: `${durationMs}ms`,
        warmup: `${Math.round(durationMs * (warmupShare ?? 0))}ms`,
        traffic: trafficShare ? [{ rate: `${Math.ceil(kbps * trafficShare)}kbps` }] : [],
      };
    },
  );

const mean = (values) => values.reduce((sum, each) => sum + each, 0) / values.length;

export const TOLERANCE = 0.2;

/** The median round trip, all goodput, and that of the flows of each entry. */
function figuresOf(network, { goodputBps, flows, rttUs }) {
  const { count = 1 } = network.flows[0];
  const entries = network.flows.map((_, at) =>
    mean(flows.slice(at * count, (at + 1) * count).map((flow) => flow.goodputBps)),
  );
  return [rttUs.p50 ?? 0, goodputBps, ...entries];
}

/** How far the fluid engine is from the packet engine, as shares; nothing where it refuses. */
export function compareEngines(simulate, network) {
  let fluid;
  try {
    fluid = figuresOf(network, simulate({ ...network, engine: 'fluid' }));
  } catch (error) {
    if (/use the packet engine$/.test(error.message)) return undefined;
    throw error;
  }
  // A run of packets has luck of its own, so a wide gap counts only if it stays in the mean of more.
  const runs = [];
  let errors;
  for (const seeds of [2, 8, 40]) {
    while (runs.length < seeds)
      runs.push(figuresOf(network, simulate({ ...network, seed: runs.length + 1 })));
    const [rtt, ...goodputs] = fluid.map((figure, at) => {
      const packets = mean(runs.map((run) => run[at]));
      return figure === packets ? 0 : Math.abs(figure / packets - 1);
    });
    errors = { rtt, goodput: Math.max(...goodputs) };
    if (errors.goodput < TOLERANCE / 2) break;
  }
  return errors;
}
