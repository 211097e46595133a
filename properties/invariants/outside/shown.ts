import type { Citation } from '../../../spec/clauses/index.js';
import { formatCount } from '../../../spec/units.js';
import { breach, type Reading } from './reading.js';
import type { Scene } from './scene.js';

// The window that a sender shows, against the reading's ceilings.

type Charge = readonly [way: string, clause: Citation, rule: string];

function cwndCharge({ act, phase, basis }: Reading, { step, rules }: Scene): Charge {
  if (step.kind === 'open')
    return ['growth-bounded/initial-window', 'rfc5681/3.1/initial-window', 'At the start'];
  if (act === 'timeout')
    return ['no-masked-loss/no-loss-window', 'rfc5681/3.1/loss-window', 'After a timeout'];
  if (act === 'undo') return undoCharge(rules.revalidates);
  if (phase === 'fast') {
    const clause = step.ackedBytes > 0 && act === null ? 'rfc6582/3.2/3-partial' : 'rfc5681/3.2/4';
    return ['cwnd-conservation/over-inflated', clause, 'At this point of fast recovery'];
  }
  if (step.ackedBytes === 0)
    return ['growth-bounded/without-ack', 'rfc5681/3.1/slow-start', 'With nothing new acknowledged'];
  if (basis === 'deflation')
    return ['cwnd-conservation/not-deflated', 'rfc5681/4.3/after-repair', 'With the loss repaired'];
  if (step.before.cwnd <= step.before.ssthresh)
    return ['growth-bounded/slow-start', 'rfc5681/3.1/slow-start', `In slow start from ${step.before.cwnd}`];
  const clause = rules.window?.avoidance === 'cubic' ? 'rfc9438/4.2/target' : 'rfc5681/3.1/avoidance';
  return ['growth-bounded/avoidance', clause, `In congestion avoidance from ${step.before.cwnd}`];
}

function undoCharge(revalidates: boolean): Charge {
  return [
    'undo-bounded/too-much',
    revalidates ? 'rfc4015/3.1/9' : 'rfc5681/3.1/slow-start',
    'After this undo',
  ];
}

function ssthreshCharge({ act, limitedBytes }: Reading, scene: Scene): Charge {
  if (act === 'undo') return undoCharge(scene.rules.revalidates);
  if (act !== 'fast' && act !== 'timeout')
    return [
      'undo-bounded/nothing-taken',
      'rfc5681/4.3/first-loss',
      'With no needless reduction to take back',
    ];
  const usual = act === 'fast' ? 'rfc5681/3.2/2' : 'rfc5681/3.1/eq4';
  const limited = act === 'fast' && limitedBytes > 0 ? `, ${limitedBytes} of them by limited transmit` : '';
  return [
    'no-masked-loss/too-shallow',
    scene.rules.window?.avoidance === 'cubic' ? 'rfc9438/4.6/reduce' : usual,
    `After a loss with ${formatCount(scene.flight, 'byte')} in flight${limited},`,
  ];
}

function checkSsthresh(reading: Reading, scene: Scene): void {
  const { ledger, step } = scene;
  const { before } = step;
  // RFC 2861 lets a sender keep 3/4 of an unused window in ssthresh.
  const most = Math.max(reading.ssthresh, reading.act === null ? 0.75 * (before.cwnd + scene.mss) : 0);
  if (ledger.ssthresh > most) {
    const [way, clause, rule] = ssthreshCharge(reading, scene);
    const message = `${rule} ssthresh may be ${Math.floor(reading.ssthresh)}, but it is ${ledger.ssthresh}.`;
    breach(reading, scene, way, clause, message);
  } else if (reading.act === null && reading.phase !== 'open' && ledger.ssthresh < before.ssthresh) {
    if (!scene.rules.checksRecover) return;
    const message = `This flight has had its reduction, yet ssthresh fell again, from ${before.ssthresh} to ${ledger.ssthresh}.`;
    breach(reading, scene, 'one-reduction-per-flight/no-signal', 'rfc6582/3.2/2', message);
  }
}

/** Checks the window that the sender shows, and takes it in place of the ceilings. */
export function checkShown(reading: Reading, scene: Scene): void {
  const { ledger, rules, mss } = scene;
  if (rules.holdsSsthresh && scene.step.kind !== 'open') checkSsthresh(reading, scene);
  reading.ssthresh = ledger.ssthresh;
  if (rules.window === null) return;
  const isFree = rules.reducesGradually || rules.recovery === 'any';
  // F-RTO's two new segments can be let out by way of cwnd.
  const isTesting = reading.phase === 'timeout' && reading.reduction?.test === 'testing';
  const most = isTesting ? Math.max(reading.cwnd, scene.flight + 2 * mss) : reading.cwnd;
  if (ledger.cwnd > most && !(reading.phase === 'fast' && isFree)) {
    const [way, clause, rule] = cwndCharge(reading, scene);
    breach(reading, scene, way, clause, `${rule} cwnd may be ${Math.floor(most)}, but it is ${ledger.cwnd}.`);
  }
  if (reading.phase !== 'fast') reading.cwnd = ledger.cwnd;
}
