import { simulate } from '../../../models/network/simulate.js';
import { MEASURES, type Paper } from './claim.js';

const RTTS_MS = [10, 20, 30, 40, 50, 60, 70, 80, 90, 100];
const SENDER = 'cubic[initialWindow=10]+rack+prr';

/** Of the first 25 round trips on each path, which hold slow start and its recovery. */
function retransmissions(profile: string): number {
  const counts = RTTS_MS.map((rttMs) => {
    const buffer = Math.round((100_000 * rttMs) / (8 * 1500));
    const duration = `${25 * rttMs}ms`;
    return MEASURES.retransmissions(
      simulate({ flows: [{ profile }], rate: '100Mbps', rtt: `${rttMs}ms`, mss: 1460, buffer, duration }),
    );
  });
  return counts.reduce((sum, count) => sum + count);
}

export const hystart: Paper = {
  id: 'hystart',
  citation: 'Balasubramanian, Huang and Olson, "HyStart++: Modified Slow Start for TCP" (draft 04, 2022)',
  headline: { says: 'HyStart++ halves what slow start has to retransmit', claims: ['retransmissions'] },
  leftOut: [
    {
      names: /^timeouts$/,
      why: 'The 36% fewer timeouts cannot be measured: with RACK, neither sender has any here.',
    },
  ],
  claims: [
    {
      id: 'hystart/retransmissions',
      where: 'section 5',
      says: 'Retransmissions with HyStart++ over those of plain slow start, at 100 Mbps with a buffer of one bandwidth-delay product',
      kind: 'ratio',
      published: 0.5,
      subject: { run: () => retransmissions(`${SENDER}+hystart`) },
      baseline: { run: () => retransmissions(SENDER) },
      assumed: [
        'Its "variety of tests" are round trips of 10 to 100 ms in steps of 10, summed over the first 25 round trips of each.',
        "The sender is CUBIC with RACK, PRR and a first window of ten, in the place of Windows's.",
      ],
    },
  ],
};
