import { must, type Source, should } from './clause.js';

export const rfc4653 = {
  id: 'rfc4653',
  title: 'RFC 4653: Improving the Robustness of TCP to Non-Congestion Events (TCP-NCR)',
  clauses: {
    '3/variant': must('Use careful limited transmit with LT_F = 2/3, or aggressive with LT_F = 1/2.'),
    '3/nagle': should('Do not use NCR without the Nagle algorithm.', {
      excepted:
        'The model sends short segments at once. They make the threshold too low, but never below three.',
    }),
    '3.1/enter': must(
      'Extended limited transmit starts at the first SACK after an ACK that advanced and had none.',
      { reading: 'The handshake counts as such an ACK. A DSACK alone is no SACK information.' },
    ),
    '3.1/I.1': must('Save FlightSize as FlightSizePrev.'),
    '3.1/I.2': must('Set Skipped to zero.'),
    '3.1/I.3': must('Set DupThresh to LT_F of the flight in segments, and at least three.'),
    '3.2/T.1': must(
      'An ACK that advances ends extended limited transmit: set cwnd to FlightSize plus a segment, or FlightSizePrev if less.',
      {
        reading: 'Never below one segment, or short writes could stop the sender.',
      },
    ),
    '3.2/T.2': must('Set ssthresh to FlightSizePrev.', {
      reading: 'Never below two segments. As written, one reordered packet ends slow start for good.',
    }),
    '3.2/T.4': must('If that ACK has SACKs too, start again, and keep FlightSizePrev.', {
      reading: 'As written. So the window cannot grow for as long as every ACK has a SACK.',
    }),
    '3.3/E.1': must('On each ACK with SACKs, compute pipe with the present DupThresh.'),
    '3.3/E.2': must('Send full new segments while pipe and Skipped leave room for one in FlightSizePrev.'),
    '3.3/E.4': must('The careful variant adds each to Skipped, so that it sends one for every two SACKed.'),
    '3.3/E.6': must('Then set DupThresh from the flight again.', {
      reading:
        "It is not rounded. RFC 6675's IsLost() takes the place of RFC 3517's, and can hold one ACK sooner.",
    }),
    '3.4/reduce': must('When a segment is deemed lost, halve FlightSizePrev, not FlightSize.'),
    '3.4/hold': must('Keep DupThresh constant until the recovery ends.', {
      reading: 'The RFC does not say what it is while SACKs outlast a recovery. We take three.',
    }),
  },
} as const satisfies Source;
