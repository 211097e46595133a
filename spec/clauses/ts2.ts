import { may, must, type Source, should } from './clause.js';

export const ts2 = {
  id: 'ts2',
  title: 'Demizu: TS2, a modified TCP timestamps mechanism (draft-demizu-tcp-ts2-01)',
  clauses: {
    '3.3/unit': must('Under TS2 a timestamp counts microseconds, modulo 2^32.', {
      reading:
        'A burst takes no virtual time, so each of its segments gets the next value, as it would on a real link. Equal stamps would blind DLI (8.1).',
    }),
    '4.2/mode': must(
      'The mode is the lower of what both ends ask for: none, TS1 with the TS option, TS2 with OTS_OK too.',
      {
        reading:
          "Scenarios start after the handshake. The parameter `answer` stands for the peer's SYN-ACK, and an option on the segments for OTS_OK. TS1 is run as RFC 7323.",
      },
    ),
    '4.3/offset': must("Move the external clock so that TS2's values go on from the SYN's.", {
      reading: "The scenario's first timestamp is the SYN's, and microseconds count from it.",
    }),
    '4.4/legitimate': must(
      'Only a segment that starts inside the window, and ends less than a window before the last ACK, changes any variable.',
    ),
    '4.4/least': must(
      'TS.Recent is the least TSval among the data segments since the last ACK, in order or not.',
    ),
    '4.4/option': must('Drop a segment with neither timestamp option, or with both.', {
      excepted: 'No modelled packet can lack its timestamp, or carry two.',
    }),
    '4.5/fresh': must(
      'The first ACK after a data segment carries the TS option; any further one carries OTS.',
    ),
    '4.5/reset': must('A RST carries OTS, with the two values of the segment that it answers exchanged.', {
      excepted: 'Opening and closing a connection is not modelled.',
    }),
    '5.2/sample': should(
      'Measure the round trip on every TS option, whether or not the ACK advances, and never on OTS.',
    ),
    '6.2.1/least': must('Drop a segment whose TSval is more than an RTO below the greatest so far.', {
      reading:
        "The receiver sends no data, so its RTO is that of the handshake's one sample (note 1). It alone applies PAWS, and only in scenarios. We acknowledge it, as is recommended.",
    }),
    '6.2.2/most': should(
      'With PASA, drop one that is over a minute ahead of the greatest so far plus the time since.',
      {
        reading: 'Without PASA it is optional.',
      },
    ),
    '7.1.1/idle': must(
      'After 64 s with no data sent, the clock advances by 64 s and a random amount of up to 67 s.',
      {
        reading: 'The amount is the parameter `idleJumpUs`, so that a run repeats.',
      },
    ),
    '7.1.2/suspend': must('Suspend the PASA test while TS.SndMax is 2^31 or more ahead of TS.SndMin.', {
      reading: 'Section 7.1.4 suspends it when it is off already. We follow 7.1.2 and appendix A.',
    }),
    '7.1.3/range': must(
      'Drop a segment whose echo is above TS.SndMax, or more than an RTO below TS.SndMin.',
      {
        reading:
          'The sender alone applies PASA, and only in scenarios. It sends no bare ACKs, so none answers a segment that it drops.',
      },
    ),
    '7.2/syn-rst': must(
      'Drop a SYN on an established connection, and take a bare RST only inside the small window that answered one.',
      {
        excepted: 'Opening and closing a connection is not modelled.',
      },
    ),
    '8.1/count': must(
      'Data is inferred lost after three TS options that echo a later timestamp than its last transmission. OTS never counts.',
      {
        reading:
          "The draft names no response. We resend under RFC 6675's pipe, with RFC 5681's reduction for the first loss and for each loss of what was sent since. After a timeout slow start resends everything, so an inference waits until that flight is acknowledged.",
      },
    ),
    '8.2/forms': may(
      'Keep the two variables for each segment, for each SACK hole, or just for SND.UNA, SND.NXT or SND.MAX.',
      {
        reading:
          'The parameter `form`; `small` runs the last four together. SND.NXT is behind SND.MAX only after a timeout, when no inference is acted on. So the NXT form covers all above the highest SACK, and the MAX form one segment.',
      },
    ),
    '9.1/probe': must('The first segment that is sent after a loss is inferred is its probe.', {
      reading:
        'Appendix A takes every later segment for the probe too, which would move the border without end. We follow section 9. The probe is the retransmission, and the first inference of a recovery stands for it all. Every retransmission is a new target for a later recovery.',
    }),
    '9.1/genuine': must(
      'An echo later than the midpoint between the target and the probe decides that the loss was genuine.',
    ),
    '9.1/spurious': must('Otherwise an ACK or a SACK of the data decides that it was spurious.', {
      reading:
        'Appendix A asks the scoreboard, and section 9 the ACK in hand. We follow section 9, since the receiver may have reneged.',
    }),
    '9.1/underflow': must('An inference that is 2^31 old counts as spurious.', {
      excepted:
        'That verdict comes after 35 minutes with no ACK, and the responses that we have act on an ACK.',
    }),
    '9.2/forms': may(
      'Keep the target for each segment, for each SACK hole, or just for SND.UNA, SND.NXT or SND.MAX.',
      {
        reading:
          'The NXT and MAX forms judge a recovery that starts with the last segment, by a report of any part of it. In 9.2.2 a report of any part of a hole clears it all. Our responses undo the whole recovery, so they wait for the resent segment, unless `clearsWholeHole` is set.',
      },
    ),
    'C.2/duplicates': should('Without DLI, count no duplicate ACK that carries OTS.', {
      excepted:
        "The recoveries count duplicates as their own sources say. So PAWS's answers to three stale segments make a fast retransmit.",
    }),
    'C.3/scoreboard': should('Keep the scoreboard through a timeout, and let newer SACKs overwrite it.', {
      excepted: 'The host forgets the scoreboard at a timeout, as RFC 2018 has it.',
    }),
    'C.4/lowest-first': may('When RCV.NXT advances, report the lowest SACK blocks first.', {
      excepted: "It is a proposal about SACK, which uses no timestamp. The receiver keeps RFC 2018's order.",
    }),
    'G.4/eifel': may('Do not run Eifel on TS2, whose echo can go back in time.', {
      reading: 'The appendix discusses alternatives, and demands nothing.',
    }),
  },
} as const satisfies Source;
