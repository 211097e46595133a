import type { Style } from './style.js';

/** What a sender must show for its fault to be caught: nothing but packets, its claims too, or its window as well. */
type Sight = 'packets' | 'claims' | 'window';

const RENO = { recovery: 'reno' } as const;
const SACK = { recovery: 'sack-recovery' } as const;
const LIMITED = { limitedTransmit: true } as const;
const ECN = { ecn: true } as const;
const F_RTO = { detector: 'f-rto' } as const;
const EIFEL = { detector: 'eifel' } as const;
const DSACK = { ...SACK, detector: 'dsack-undo' } as const;

/** Mistakes that stacks make, each with how it shows in which scenario, and the style of sender that it goes into. */
export const FAULTS = {
  'ignores-window': ['packets', 'beyond-window: window 2000; write 3000', {}],

  'no-window-probe': [
    'packets',
    'unprobed: window 3000; ack-delay 40ms; write 4000; pause-reading segment 1 for 1s; lose ack 3',
    {},
  ],
  'counts-peer-data': ['packets', 'no-cause: write 2000; peer-data segment 1 times 3', {}],
  'forgets-among-peer-data': [
    'claims',
    'left-to-timer: write 20000; lose segment 8; peer-data segment 9-16 times 1',
    RENO,
  ],
  'counts-window-updates': [
    'packets',
    'no-cause: write 4000; lose segment 1; update-window segment 2 times 1',
    {},
  ],
  'counts-idle-duplicates': [
    'claims',
    'no-cause: write 4000; write 4000 at 1s; duplicate segment 4 times 2; delay segment 5 by 100ms',
    {},
  ],
  'takes-old-windows': [
    'packets',
    'beyond-window: window 4000; write 16000; pause-reading segment 2 for 1s; delay ack 2 by 100ms',
    {},
  ],
  'plain-sequence-compare': ['packets', 'acknowledged: seq 4294966984; write 1000', {}],
  'accepts-unsent-ack': ['packets', 'stalled: write 7000; overshoot ack 1', {}],
  'accepts-queued-ack': ['packets', 'stalled: write 20000; ack-unsent ack 1 by segment', {}],
  'no-probe-of-small-window': [
    'packets',
    'stalled: window 2500; write 9000; pause-reading segment 1 for 2s; lose ack 3',
    {},
  ],
  'probes-open-window': ['packets', 'too-early: window 1000; write 12000', {}],
  'jams-going-back': ['claims', 'stalled: write 5000; stall ack 1 for 1s; lose segment 1', RENO],
  'no-backoff': ['packets', 'no-doubling: write 1000; stall ack 1 for 5s', {}],
  'linear-backoff': [
    'packets',
    'no-doubling: write 2000; delay ack 2-3 by 5s; lose segment 2; delay segment 1 by 10ms',
    {},
  ],
  'low-rto-cap': ['packets', 'no-doubling: write 1000; lose segment 1; lose retransmission 1-3', {}],
  'samples-resent-data': [
    'packets',
    'ambiguous-sample: write 5000; lose segment 1-5; lose retransmission 1',
    {},
  ],
  'any-ack-ends-backoff': [
    'packets',
    'ambiguous-sample: write 5000; lose segment 1-5; lose retransmission 1',
    {},
  ],
  'ack-stops-timer': ['packets', 'stalled: write 2000; lose segment 2', {}],
  'trusts-sack': [
    'packets',
    'stalled: options dsack; write 4000; delay segment 1 by 1s; renege retransmission 1',
    SACK,
  ],

  'first-window-of-16': ['claims', 'over-cwnd: write 11000', {}],
  'double-slow-start': ['claims', 'over-cwnd: write 25000', {}],
  'unlimited-byte-counting': [
    'claims',
    'overfilled: write 15000; lose segment 5; lose segment 7; lose segment 10; lose retransmission 1',
    {},
  ],
  'credits-divided-acks': ['window', 'divided-acks: write 1000; divide ack 1 into 4', {}],
  'never-leaves-slow-start': ['claims', 'over-cwnd: write 16000; lose segment 1', {}],
  'fast-avoidance': ['claims', 'over-cwnd: write 21000; lose segment 1', {}],
  'rounds-cwnd-up': ['claims', 'over-cwnd: write 2000; stall segment 1 for 1s', {}],
  'shallow-cut': ['claims', 'over-cwnd: write 6000; lose segment 1', {}],
  'halves-cwnd': ['claims', 'over-cwnd: window 8000; write 28000; lose segment 13', {}],
  'no-cut-on-fast-retransmit': ['claims', 'over-cwnd: write 6000; lose segment 1', {}],
  'no-cut-on-timeout': ['claims', 'over-cwnd: write 19000; lose segment 1; lose segment 2', {}],
  'timeout-keeps-half': ['claims', 'over-cwnd: write 2000; stall segment 1 for 1s', {}],
  'cuts-on-each-timeout': [
    'window',
    'second-timeout: write 5000; lose segment 1; lose retransmission 1-2',
    {},
  ],
  'ack-leaves-timer': ['claims', 'too-early: write 5000; stall ack 1 for 900ms', {}],
  'resends-acknowledged': ['claims', 'acknowledged: ack-delay 40ms; write 2000; stall segment 1 for 1s', {}],

  'cwnd-16-bit': ['window', 'fell: window 200000; write 200000', {}],
  'ssthresh-under-two': ['window', 'ssthresh-floor: write 3000; lose segment 1-3', {}],
  'cwnd-limits-bursts': ['claims', 'over-cwnd: write 40000', {}],
  'fast-retransmit-backs-off': ['claims', 'late: write 10000; lose segment 6-7', RENO],
  'fast-retransmit-needs-cwnd': ['claims', 'left-to-timer: write 8000; lose segment 3', RENO],
  'any-ack-ends-recovery': [
    'window',
    'no-cause: write 10000; lose segment 4; peer-data segment 7 times 1',
    RENO,
  ],

  'threshold-of-two': ['claims', 'no-cause: write 4000; delay segment 1 by 1s', {}],
  'duplicates-never-reset': ['claims', 'no-cause: write 5000; invent ack 1-2 times 2', RENO],
  'no-fast-retransmit': ['claims', 'left-to-timer: write 5000; lose segment 2', {}],
  'resends-on-each-duplicate': ['claims', 'no-cause: write 2000; duplicate segment 1 times 4', {}],
  'double-inflation': ['claims', 'over-cwnd: write 8000; lose segment 2', RENO],
  'no-deflation': ['claims', 'over-cwnd: write 12000; lose segment 2', RENO],
  'no-partial-deflation': ['claims', 'over-cwnd: write 8000; lose segment 2-3', {}],
  'partial-ack-ends-recovery': ['claims', 'left-to-timer: write 6000; lose segment 2-3', {}],
  'partial-ack-resends-nothing': ['claims', 'left-to-timer: write 6000; lose segment 2-3', {}],
  'cuts-on-partial-ack': ['window', 'no-signal: write 6000; lose segment 2-3', {}],
  'full-ack-off-by-one': ['claims', 'no-cause: write 5000; delay segment 1 by 1s', {}],
  'no-recover-guard': [
    'claims',
    'same-flight: write 5000; stall retransmission 1 for 2s; stall ack 1 for 1s',
    {},
  ],
  'timeout-forgets-recover': [
    'claims',
    'same-flight: write 5000; stall retransmission 1 for 2s; stall ack 1 for 1s',
    {},
  ],
  'limited-transmit-grows': ['window', 'without-ack: write 2000; lose segment 1', LIMITED],
  'limited-transmit-bursts': ['window', 'over-cwnd: write 7000; lose segment 1', LIMITED],
  'pipe-omits-resent': ['claims', 'over-pipe: options dsack; write 6000; lose segment 1', SACK],
  'resends-sacked': ['claims', 'no-cause: options sack; write 4000; lose segment 1', SACK],
  'resends-one-hole': ['claims', 'left-to-timer: options sack; write 6000; lose segment 2-3', SACK],

  'ignores-echo': ['claims', 'unheeded-echo: options ecn; write 40000; mark segment 5', ECN],
  'cuts-on-each-echo': ['window', 'same-flight: options ecn; write 40000; mark segment 12', ECN],
  'no-cwr': ['claims', 'no-cwr: options ecn; write 20000; mark segment 2', ECN],
  'resends-ecn-capable': ['claims', 'capable-copy: options ecn; write 1000; lose segment 1', ECN],

  'f-rto-trusts-first-ack': ['claims', 'genuine-loss: write 6000; lose segment 1-3', F_RTO],
  'f-rto-takes-duplicate': ['claims', 'genuine-loss: write 7000; lose segment 1-3', F_RTO],
  'f-rto-ignores-recover': [
    'claims',
    'genuine-loss: options dsack; window 2000; write 4000; lose segment 1; delay segment 3 by 1s',
    F_RTO,
  ],
  'detector-is-blind': ['claims', 'go-back-n: write 12000; stall segment 1 for 1s', F_RTO],
  'undo-still-goes-back': ['claims', 'go-back-n: options timestamps; write 2000; stall ack 1 for 1s', EIFEL],
  'undo-bursts': ['claims', 'over-cwnd: options timestamps; write 30000; stall ack 1 for 1s', EIFEL],
  'eifel-takes-equal': [
    'claims',
    'genuine-loss: options timestamps; write 13000; delay ack 2 by 2s; lose segment 3; lose ack 6; lose segment 6-7; pause-reading segment 1 for 3.1s',
    EIFEL,
  ],
  'plain-timestamp-compare': [
    'claims',
    'go-back-n: options timestamps; tsval 4294966986; write 2000; stall ack 1 for 1s',
    EIFEL,
  ],
  'one-dsack-undoes': [
    'claims',
    'unreported: options dsack; write 16000; stall segment 1 for 1s; lose segment 2',
    DSACK,
  ],
  'dsack-ignores-repeats': [
    'window',
    'genuine-loss: options dsack; write 1000; stall ack 1 for 2s; lose segment 1',
    DSACK,
  ],
} as const satisfies Record<string, readonly [Sight, string, Partial<Style>]>;

export type Fault = keyof typeof FAULTS;
