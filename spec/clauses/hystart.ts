import { must, type Source, should } from './clause.js';

export const hystart = {
  id: 'hystart',
  title: 'Balasubramanian, Huang and Olson: HyStart++ (draft-ietf-tcpm-hystartplusplus-04)',
  clauses: {
    '4.2/round': must(
      'A round ends when the first byte sent in it is acknowledged. Keep the least round trip of this round and of the last.',
    ),
    '4.2/delay': must(
      'With enough samples in a round, leave slow start for CSS if its least round trip has risen by an eighth, or by the bound that is nearest.',
    ),
    '4.2/css': must('In CSS, grow cwnd by a fraction of what slow start would add.', {
      reading: 'L of RFC 3465 is one segment, as the window machines have it.',
    }),
    '4.2/resume': must(
      'With enough samples in a round of CSS, resume slow start if its least round trip is under the one that began CSS.',
    ),
    '4.2/rounds': must(
      'After the last round of CSS, set ssthresh to cwnd. The round in which it began counts.',
    ),
    '4.2/congestion': must('On a loss or a mark, go to congestion avoidance.', {
      reading: 'The draft sets ssthresh to cwnd there. The reduction for that signal then sets it lower.',
    }),
    '4.3/constants': should(
      'Use bounds of 4 ms and 16 ms, 8 samples, a quarter of the growth, and 5 rounds.',
    ),
    '4.3/first': should('Use HyStart++ for the first slow start alone.'),
  },
} as const satisfies Source;
