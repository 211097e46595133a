import { traceToPackets, traceToPcap } from '../../dist/spec/wire/trace-to-pcap.js';

/** Counts the labels of `validate` against the truth. */
export class Score {
  counts = {
    spurious: 0,
    'labelled spurious': 0,
    'unknown, has a twin': 0,
    needed: 0,
    'labelled needed': 0,
    missed: 0,
    invented: 0,
    'wrong, has a twin': 0,
    wrong: 0,
    alarms: 0,
  };
  faults = [];

  /**
   * `truth` maps the frame of each retransmission to whether it was spurious. `hasTwin` tells whether
   * it was otherwise in another history with the very same capture.
   */
  add(name, report, truth, hasTwin = () => false) {
    const found = new Map(report.flows.flatMap((flow) => flow.retransmissions.map((r) => [r.frame, r])));
    // The twin of a late copy is that of the copies before it too.
    for (const [frame, isSpurious] of [...truth].toReversed()) {
      const right = isSpurious ? 'spurious' : 'needed';
      const { outcome, evidence } = found.get(frame) ?? {};
      this.counts[right]++;
      if (outcome === undefined) this.counts.missed++;
      else if (outcome === right) this.counts[`labelled ${right}`]++;
      else if ((isSpurious || outcome === 'spurious') && hasTwin(frame, isSpurious))
        this.counts[`${outcome === 'unknown' ? outcome : 'wrong'}, has a twin`]++;
      else if (outcome !== 'unknown')
        this.fault('wrong', `${name} frame ${frame}: ${outcome} by ${evidence}`);
    }
    for (const frame of found.keys()) if (!truth.has(frame)) this.fault('invented', `${name} frame ${frame}`);
    this.addAlarms(name, report);
  }

  addAlarms(name, report) {
    for (const { verdict, level, property, frame, message } of report.flows.flatMap(({ results }) => results))
      if (verdict === 'violated' && level === 'must')
        this.fault('alarms', `${name} frame ${frame}: ${property}: ${message}`);
  }

  fault(kind, text) {
    this.counts[kind]++;
    this.faults.push(`${kind}: ${text}`);
  }

  static print(scores) {
    console.table(Object.fromEntries(Object.entries(scores).map(([name, { counts }]) => [name, counts])));
    for (const [name, { faults }] of Object.entries(scores))
      for (const fault of faults.toSorted().slice(0, 20)) console.log(`${name}: ${fault}`);
  }
}

/**
 * The truth about a simulated capture, by brute force: for the frame of each retransmission, whether
 * earlier copies of all of its data arrived. `packets` come from `traceToPackets` at the sender.
 */
export function truthOf(events, packets) {
  const arrived = new Set(events.filter(({ fate }) => fate === 'delivered').map(({ id }) => id));
  const earlier = [];
  const truth = new Map();
  let [acked, sentMax, window] = [0, 0, events[0].window];
  for (const [index, { event }] of packets.entries()) {
    if (event?.type === 'ack' && ((event.ack - events[0].seq) | 0) >= acked)
      [acked, window] = [(event.ack - events[0].seq) | 0, event.window];
    // Linux probes a closed window with no data.
    if (event?.type !== 'send' || event.length === 0) continue;
    const left = (event.seq - events[0].seq) | 0;
    const right = left + event.length;
    if (left < sentMax) {
      let reach = left;
      for (const copy of earlier.toSorted((a, b) => a.left - b.left))
        if (copy.left <= reach) reach = Math.max(reach, copy.right);
      truth.set(index + 1, reach >= right);
    }
    if (arrived.has(event.id)) earlier.push({ left, right });
    const isWindowProbe = window === 0 && event.length === 1 && acked >= sentMax;
    if (!isWindowProbe) sentMax = Math.max(sentMax, right);
  }
  return truth;
}

/** A trace with its capture, whose handshake takes `rttUs`, and the truth about that. */
export function historyOf(events, rttUs) {
  const packets = traceToPackets(events, { rttUs });
  const capture = traceToPcap(events, { snapBytes: 100, rttUs });
  return { events, packets, capture, truth: truthOf(events, packets) };
}
