import { must, type Source, should } from './clause.js';

export const rfc7323 = {
  id: 'rfc7323',
  title: 'RFC 7323: TCP Extensions for High Performance',
  clauses: {
    '4.1/rttm': must('Take a sample from an echo only when the ACK moves SND.UNA.', {
      reading: 'The key word is MAY, but with "only if" it forbids every other sample.',
    }),
    '4.2/history': should('With many samples a round trip, keep about as much history as with one.', {
      reading: 'By the gains of appendix G.',
    }),
    '4.3/2': must(
      'Record a timestamp that is no older than TS.Recent, from a segment that starts at or before the last ACK sent.',
      {
        reading:
          'A segment that is wholly old is rejected first (5.3, R2). Many receivers record it anyway (RFC 3522, 3.3), which a scenario can ask for.',
      },
    ),
    '4.3/3': must('Echo TS.Recent.'),
    '5.3/paws': must('Drop a segment whose timestamp is older than TS.Recent.', {
      excepted: 'It guards against data from an earlier turn of the sequence space, which no scenario holds.',
    }),
  },
} as const satisfies Source;
