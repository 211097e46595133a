/** The lawful ways in which senders differ. */
export const PLAIN = {
  recovery: 'newreno' as 'reno' | 'newreno' | 'sack-recovery',
  detector: null as null | 'f-rto' | 'eifel' | 'dsack-undo',
  limitedTransmit: false,
  ecn: false,
  /** Whether it names its algorithms, and whether it shows cwnd and ssthresh. */
  claims: true,
  shows: true,
  /** Segments; 0 is RFC 5681's table. */
  firstWindow: 0,
  segmentShare: 1,
  /** Resends whole segments as they were first cut, or cuts them anew from SND.UNA. */
  keepsBoundaries: false,
  nagle: false,
  /** RFC 3465's L; 0 adds a segment for each ACK, and uses equation 3. */
  byteLimit: 1,
  keeps: 0.5,
  /** Cuts from the lesser of cwnd and the flight. */
  cutsLesser: false,
  deflatesToFlight: false,
  /** Fast retransmits on duplicates that land exactly on the recovery point. */
  entersAtRecover: false,
  /** Restarts the timer on every partial ACK. */
  steady: false,
  keepsScoreboard: false,
  /** Compares a duplicate's window with that of an old ACK too. */
  heedsOldAcks: false,
  minRtoUs: 1e6,
  maxRtoUs: 60e6,
  timerScale: 1,
  tickUs: 1,
  /** Sends one segment in each such interval; 0 answers with `wake` equal to `now`; null sends at once. */
  paceUs: null as number | null,
  /** Puts its output through a queue that lets one segment go in each such interval. */
  queueUs: null as number | null,
  probe: 'byte' as 'byte' | 'segment' | 'empty',
};

export type Style = typeof PLAIN;

const SACK = { recovery: 'sack-recovery' } as const;

/** Correct senders, with the oddities that the RFCs allow. */
export const STYLES: Record<string, Partial<Style>> = {
  newreno: {},
  reno: { recovery: 'reno', byteLimit: 0 },
  sack: { ...SACK, limitedTransmit: true },
  'first window of 1': { firstWindow: 1, limitedTransmit: true, deflatesToFlight: true, probe: 'segment' },
  'first window of 10': { ...SACK, firstWindow: 10, keepsScoreboard: true, probe: 'empty' },
  'half-size segments': { segmentShare: 0.5, limitedTransmit: true, keepsBoundaries: true },
  'half-size segments with sack': { ...SACK, segmentShare: 0.5, nagle: true },
  'byte counting': { byteLimit: 2, nagle: true, steady: true, heedsOldAcks: true },
  'a deeper cut': { keeps: 0.3, cutsLesser: true, limitedTransmit: true },
  'a slower timer': { minRtoUs: 3e6, maxRtoUs: 240e6, timerScale: 1.5, tickUs: 500e3 },
  'a quicker timer': { ...SACK, minRtoUs: 200e3, tickUs: 10e3 },
  paced: { paceUs: 2000, limitedTransmit: true },
  'paced with sack': { ...SACK, paceUs: 0 },
  queued: { queueUs: 1500, limitedTransmit: true },
  'queued with sack': { ...SACK, queueUs: 300, detector: 'eifel' },
  'f-rto': { detector: 'f-rto', limitedTransmit: true },
  'paced f-rto': { detector: 'f-rto', paceUs: 500 },
  eifel: { detector: 'eifel', firstWindow: 10 },
  'eifel with sack': { ...SACK, detector: 'eifel', segmentShare: 0.5 },
  ecn: { ecn: true },
  'ecn with sack': { ...SACK, ecn: true, firstWindow: 10 },
  'dsack undo': { ...SACK, detector: 'dsack-undo' },
};
