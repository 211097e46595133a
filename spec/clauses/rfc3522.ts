import { may, must, type Source } from './clause.js';

export const rfc3522 = {
  id: 'rfc3522',
  title: 'RFC 3522: The Eifel Detection Algorithm for TCP',
  clauses: {
    '3.2/once': must(
      'With timestamps on, run the detection when loss recovery starts, and never again within it.',
    ),
    '3.2/1': must('SpuriousRecovery starts as FALSE.'),
    '3.2/2': must(
      'RetransmitTS is the timestamp of the retransmission that starts recovery; later ones do not overwrite it.',
    ),
    '3.2/3': must('Wait for an ACK of new data.'),
    '3.2/4': must('Go on only if its echo is older than RetransmitTS.'),
    '3.2/5': must(
      'Stop if it carries a DSACK, or if it acknowledges everything and no DSACK has ever been seen.',
    ),
    '3.2/6': must('Declare the timeout or the fast retransmit spurious, whichever started the recovery.', {
      reading:
        'The verdict on a fast retransmit carries no count of duplicates, since no response here uses it.',
    }),
    '3.3/lost-acks': may('A timeout that comes from losing a whole flight of ACKs is not spurious.', {
      reading: 'The section explains step 5, and demands nothing beyond it.',
    }),
    '3.4/2': must('In the safe variant, RetransmitTS is the timestamp of the original transmission.'),
    '3.4/4': must('In the safe variant, go on only if the echo equals RetransmitTS.'),
    '3.4/guess': may(
      "Use a fine clock, since a receiver can guess a lost segment's timestamp from its neighbours.",
    ),
  },
} as const satisfies Source;
