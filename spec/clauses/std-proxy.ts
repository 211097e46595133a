import { must, type Source } from './clause.js';

export const stdProxyPaper = {
  id: 'std-proxy',
  title:
    'Kim and Cho: Considering Spurious Timeout in Proxy for Improving TCP Performance in Wireless Networks',
  clauses: {
    'III/track': must('Keep the highest sequence number and the highest ACK that have passed.'),
    'III.A/timeout': must('A retransmission that does not follow three duplicate ACKs shows a timeout.', {
      reading:
        'Three duplicates account for one retransmission only. The rule rests while the sender goes back after that timeout: each step would be tested anew. There, only a segment that comes round again shows one. The paper has no closed windows, so a window probe that comes again shows one too.',
    }),
    'III.B/first-ack': must('The first new ACK after a timeout starts a timer of T.'),
    'III.B/spurious': must('If another new ACK beats the timer, the timeout was spurious.'),
    'III.B/genuine': must('If the timer fires first, stop looking.'),
    'III.B/buffer': must(
      'Then keep back the retransmissions of all that was outstanding, and pass new data.',
      {
        reading:
          'Figure 2 keeps back those that the first ACK draws, which come before the verdict. So they wait for it, and go on if the timeout was genuine. With `holdsEarly=false` they pass, as the text has it.',
      },
    ),
    'III.B/remove': must('Drop a kept segment once it is acknowledged.'),
    'III.B/local': must('Send a kept segment on when three duplicate ACKs ask for it.', {
      reading:
        'One that comes after those duplicates passes at once. With fewer duplicates the segment would be kept for ever, so a further timeout ends the filtering.',
    }),
    'III.C/eq1': must(
      'In normal times the mean gap between ACKs follows a far smaller sample, smooths a usual one, and skips one over half of wRTT.',
      {
        reading:
          'The undefined y(n) is the old mean, as in the next line of the equation. The mean starts at half of wRTT, which is timed on one segment at a time and smoothed by an eighth. Until then T is 0, so a timeout in the first flight passes for genuine.',
      },
    ),
    'III.C/eq2': must('While filtering, the mean follows a larger sample and smooths a smaller one.'),
    'III.C/gain': must('T is that mean times a gain.', {
      reading: "The gain depends on the system. We take the 2 of the paper's experiments.",
    }),
    'III.C/no-samples': must('Take no samples in the normal time after filtering.'),
    'III.D/remove': must('After the full ACK, remove the duplicate ACKs that the retransmissions cause.', {
      reading: 'At most one for each retransmission that was passed on, and none after the next new ACK.',
    }),
  },
} as const satisfies Source;
