import { must, type Source } from './clause.js';

export const wcdma = {
  id: 'wcdma',
  title: 'Inamura, Miyake and Okada: Mitigations in TCP Performance for Jitter and Loss in W-CDMA Networks',
  clauses: {
    '6.1/1': must('At a timeout, store SND.HIGH, the flight in segments, and cwnd.', {
      reading:
        'Only at a timeout that begins a recovery, as in section 4 of the Eifel draft: later, cwnd no longer tells what the path carried. A second timeout ends the algorithm. The stored ssthresh is never read.',
    }),
    '6.1/3': must(
      'An ACK of new data ends the algorithm. The duplicate that reaches DupThresh leads to step 4.',
      {
        reading: 'Duplicates from before the timeout count too, which step 7 needs.',
      },
    ),
    '6.1/4': must('Make no fast retransmit, and go on with new data.'),
    '6.1/5': must('Double SRTT, compute the RTO again, and restart the timer.', {
      reading:
        'That ends the backoff, so the RTO can fall, though the step is meant to be cautious. With no SRTT to double, before the first sample or under a coarse clock, the RTO stays as it is.',
    }),
    '6.1/6': must(
      'Enter fast recovery, with ssthresh at half the stored cwnd and cwnd inflated by DupThresh.',
    ),
    '6.1/7': must(
      'When the duplicates reach the stored flight plus DupThresh, resend the first segment again.',
      {
        reading:
          'The window is not reduced for this second loss, and the timer runs on: the paper asks for neither.',
      },
    ),
    '7/sack': must('With SACK, resend it once a block reaches past SND.HIGH.', {
      reading:
        'In Figure 11 that is the sixth duplicate. The text gives the plain form the same timing, but step 7 makes it the ninth.',
    }),
  },
} as const satisfies Source;
