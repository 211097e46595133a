const PLAIN = {
  window: 'reno', // or 'cubic'
  fastConvergence: false,
  cutsFromCwnd: false, // RFC 9438 4.6 lets CUBIC reduce cwnd in place of FlightSize
  countsPackets: false,
  initialWindow: 'standard', // RFC 5681's, or 1, or RFC 6928's 10
  leavesSlowStart: false,
  limitedTransmit: true,
  sendsByPipe: false, // before recovery, any number of SACKed segments make room, not two
  rack: false,
  adaptsReorderingWindow: true,
  tlp: false,
  maxAckDelay: 200_000,
  prr: undefined, // 'rfc9937', or RFC 6937's 'crb' or 'ssrb'
  secondCut: false, // with PRR, for a loss of what was sent in recovery; RACK without PRR always makes it
  keepsSacks: false, // across a timeout, unless the peer has reneged
  frto: false,
  eifel: false,
  dsackUndo: false,
  timestamps: true,
  samples: 'karn', // one segment timed at once, or 'every-ack', or 'timestamps'
  minRto: 1_000_000,
  timerTick: 1,
  paces: false,
  polls: false,
  literal: false, // follows RFC 8985 and 9438 to the letter where stacks do not
};

const RACK_TLP = { rack: true, tlp: true, prr: 'rfc9937' };
const CUBIC = { window: 'cubic', fastConvergence: true };
const QUICK = { minRto: 200_000, samples: 'every-ack' };

const TRAITS = {
  'by-the-book': { ...RACK_TLP, ...CUBIC, secondCut: true, literal: true },
  'rack-tlp-cubic': { ...RACK_TLP, ...CUBIC, ...QUICK, secondCut: true },
  'rack-tlp-reno': { ...RACK_TLP, samples: 'every-ack', maxAckDelay: 0, dsackUndo: true },
  'linux-like': {
    ...RACK_TLP,
    ...CUBIC,
    ...QUICK,
    cutsFromCwnd: true,
    countsPackets: true,
    initialWindow: 10,
    leavesSlowStart: true,
    sendsByPipe: true,
    keepsSacks: true,
    eifel: true,
    dsackUndo: true,
  },
  'rack-pipe': { rack: true, tlp: true, ...QUICK },
  'rack-no-tlp': { rack: true, prr: 'ssrb', adaptsReorderingWindow: false, window: 'cubic' },
  'rack-f-rto': { ...RACK_TLP, ...QUICK, frto: true, countsPackets: true, timestamps: false },
  'sack-prr': { prr: 'rfc9937', ...QUICK },
  'sack-prr-crb': { prr: 'crb', initialWindow: 1, limitedTransmit: false, timestamps: false },
  'sack-prr-ssrb': { prr: 'ssrb', ...CUBIC, samples: 'timestamps', leavesSlowStart: true },
  'sack-f-rto': { frto: true, minRto: 200_000 },
  'sack-eifel': { eifel: true, samples: 'timestamps', minRto: 200_000 },
  'paced-cubic': { ...RACK_TLP, ...CUBIC, ...QUICK, paces: true, secondCut: true, dsackUndo: true },
  'paced-reno': { rack: true, paces: true, initialWindow: 10, samples: 'timestamps' },
  polling: { ...RACK_TLP, ...QUICK, polls: true, timerTick: 10_000 },
  'coarse-timer': { window: 'cubic', timerTick: 500_000, dsackUndo: true },
};

/** Lawful senders that differ as real stacks do. */
export const STYLES = Object.fromEntries(
  Object.entries(TRAITS).map(([name, traits]) => [name, { ...PLAIN, ...traits }]),
);
