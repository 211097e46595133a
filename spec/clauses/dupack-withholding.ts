import { must, type Source, should } from './clause.js';

export const dupackWithholdingThesis = {
  id: 'dupack-withholding',
  title: 'Yang: Improving the Performance of TCP in the Presence of Packet Reordering (thesis)',
  clauses: {
    '3.2.1/withhold': must(
      'While segments arrive out of order, keep their duplicate ACKs back, and count them.',
      {
        reading:
          'By 3.2.2 those are the segments beyond the gap, a copy of one included. A segment from before the gap is not counted and gets its ACK: a sender that resends it has missed one, and backs off until it hears.',
      },
    ),
    '3.2.2/stride': must(
      'The stride is the distance from the first missing byte to the end of the highest segment.',
      {
        reading: 'In whole segments, since it is compared with a count of arrivals.',
      },
    ),
    '3.2.2/threshold': must('The threshold is the largest stride of the recent arrivals out of order.', {
      reading: 'The thesis gives no length for this history; `history` is 100 arrivals.',
    }),
    '3.2.2/crossed': must('Once the count is over the threshold, assume a loss and release the duplicates.'),
    '3.2.2/timeout': must(
      'Release them too if nothing arrives for the threshold times the mean gap between arrivals.',
      {
        reading: 'The weight of that mean is not given; it is an eighth.',
      },
    ),
    '3.2.2/retransmission': must('Forget the strides of a gap that took longer than a round trip to fill.', {
      reading: 'A receiver that sends no data knows only the round trip of the handshake.',
    }),
    '3.2.2/in-order': must('Do nothing while segments arrive in order.'),
    '3.2.3/first-two': should(
      'Send the first two duplicates at once, unless the sender has limited transmit.',
    ),
    '3.2.3/sequential': must(
      'When the gap fills first, send evenly spaced ACKs of new data instead; half as many if ACKs are delayed.',
      {
        reading:
          'One for each arrival, the one that filled the gap included, but no more than the segments that they acknowledge: more would be duplicates.',
      },
    ),
    '3.2.3/pace': must('Spread released ACKs over the time in which their segments arrived.'),
    '4.2/resolved': must('The reordering is resolved as soon as the next expected byte moves.', {
      reading:
        'A further gap starts a new count. Discarding held data ends the count, and releases the duplicates.',
    }),
    '4.2/keep-order': must('An ACK that comes up while others are being paced waits behind them.', {
      reading:
        'Only its number is kept, so it reports no duplicate segment. A window update rides on those that wait.',
    }),
    '4.3/own-data': must("While duplicates are withheld, the receiver's own data carries no ACK."),
  },
} as const satisfies Source;
