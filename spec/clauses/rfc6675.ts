import { may, must, type Source, should } from './clause.js';

export const rfc6675 = {
  id: 'rfc6675',
  title: 'RFC 6675: A Conservative Loss Recovery Algorithm Based on SACK',
  clauses: {
    '2/duplicate-ack': must(
      'An ACK is a duplicate when it SACKs outstanding bytes for the first time, whatever else it does.',
    ),
    '4/update': must(
      'Record every cumulative and selective acknowledgment, and keep SACKed data until the cumulative ACK passes it.',
    ),
    '4/is-lost': should(
      'A byte is lost when DupThresh separate blocks, or more than DupThresh - 1 segments of data, are SACKed above it.',
    ),
    '4/set-pipe': must(
      'Pipe counts each unSACKed byte once unless it is lost, and once more if it was resent.',
    ),
    '4/next-seg-1': must('First resend the lowest lost segment above HighRxt.'),
    '4/next-seg-2': must('Failing that, send new data.'),
    '4/next-seg-3': should(
      'Failing that, resend the lowest unSACKed segment above HighRxt that has SACKed data above it.',
    ),
    '4/next-seg-4': should(
      'Failing that, once in a recovery, resend the highest unSACKed segment as a rescue.',
    ),
    '4/next-seg-5': must('Failing that, send nothing.'),
    '5/dupacks': must('A cumulative ACK resets DupAcks; a duplicate outside recovery then adds one.'),
    '5/1': must('DupThresh duplicates start loss recovery.'),
    '5/2': must('Loss recovery also starts when the first unacknowledged byte is lost.'),
    '5/3': may('Before that, send new data while cwnd exceeds pipe by a segment.'),
    '5/4.1': must('Set RecoveryPoint to the highest byte sent.'),
    '5/4.2': must('Set cwnd and ssthresh to half the flight, not counting what limited transmit sent.', {
      reading: 'The step defers to RFC 5681, so its floor of two segments applies.',
    }),
    '5/4.3': must('Resend the first unacknowledged segment, and set HighRxt and RescueRxt to its last byte.'),
    '5/A': must('An ACK that covers RecoveryPoint ends loss recovery.', {
      reading:
        'That ACK arrives in recovery, so it does not also count as a duplicate. The next one can start a new recovery. Keeping the SACK information above it is only recommended.',
    }),
    '5/B': must('Any other ACK in recovery updates the scoreboard and pipe.'),
    '5/C': must('In recovery, send what NextSeg gives only while cwnd exceeds pipe by a segment.', {
      reading: 'The limit is part of the required procedure. Using the room is only recommended.',
    }),
    '5.1/timeout': must(
      'A timeout ends loss recovery, and no new one starts until all that was sent before it is acknowledged.',
      {
        reading:
          'The text speaks of a timeout during recovery. We apply it to every timeout, as RFC 5682, 3.2 assumes.',
      },
    ),
    '5.1/fill-in': should('After a timeout, use fresh SACK information to choose what to resend.'),
    '6/rearm': may('Restart the timer on each retransmission in recovery.', {
      excepted: 'The model keeps the standard timer.',
    }),
  },
} as const satisfies Source;
