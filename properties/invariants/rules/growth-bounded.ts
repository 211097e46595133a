import { formatCount } from '../../../spec/units.js';
import { roundingBytes } from '../latitude.js';
import { isGoodNews } from '../ledger/notices.js';
import type { Step } from '../ledger/step.js';
import { defineProperty, type PropertyContext } from '../property.js';
import { testEnd } from '../readings/ceilings.js';

interface State {
  /** What divided ACKs have added to cwnd beyond what they acknowledged. */
  unearnedBytes: number;
}

function complain({ kind, before, ackedBytes }: Readonly<Step>, context: PropertyContext): void {
  const { cwnd, mostCwnd } = context.ledger;
  const excess = `cwnd may be ${Math.floor(mostCwnd)}, but it is ${cwnd}.`;
  if (kind === 'open')
    context.violation('initial-window', 'rfc5681/3.1/initial-window', `At the start ${excess}`);
  else if (ackedBytes === 0)
    context.violation('without-ack', 'rfc5681/3.1/slow-start', `With nothing new acknowledged ${excess}`);
  else if (before.cwnd <= before.ssthresh)
    context.violation('slow-start', 'rfc5681/3.1/slow-start', `In slow start from ${before.cwnd} ${excess}`);
  else {
    const clause = context.laws.cubicC === null ? 'rfc5681/3.1/avoidance' : 'rfc9438/4.2/target';
    context.violation('avoidance', clause, `In congestion avoidance from ${before.cwnd} ${excess}`);
  }
}

function checkDivided(state: State, step: Readonly<Step>, context: PropertyContext): void {
  const { ledger, laws, latitude } = context;
  const { before, ackedBytes } = step;
  const addedBytes = ledger.cwnd - before.cwnd;
  const isPlain = before.cwnd < before.ssthresh && before.phase === 'open' && !isGoodNews(step, laws);
  const isCounted = isPlain && ledger.struck.includes('lying-receiver');
  const isPart = step.ackedSegments === 0;
  const counts = isCounted && (isPart || state.unearnedBytes > 0);
  state.unearnedBytes = counts ? Math.max(0, state.unearnedBytes + addedBytes - ackedBytes) : 0;
  if (!isPart || addedBytes <= ackedBytes || state.unearnedBytes <= roundingBytes(ledger, latitude)) return;
  const message = `An ACK for ${formatCount(ackedBytes, 'byte')}, a part of one segment, added ${addedBytes} to cwnd.`;
  context.violation('divided-acks', 'rfc5681/3.1/eq2', message);
}

/** A hidden window that grows too fast shows in what is sent, which `cwnd-conservation` judges. */
export const growthBounded = defineProperty<State>({
  id: 'growth-bounded',
  says: "The window grows no faster than the profile's law.",
  level: 'must',
  clauses: [
    'rfc5681/3.1/initial-window',
    'rfc5681/3.1/slow-start',
    'rfc5681/3.1/eq2',
    'rfc5681/3.1/avoidance',
    'rfc5681/3.1/phase',
    'rfc3042/2/cwnd-unchanged',
    'rfc5682/2.1/3a',
    'rfc3168/6.1.2/no-growth',
  ],
  needs: [],
  start: () => ({ unearnedBytes: 0 }),
  step(state, step, context) {
    const { ledger, laws } = context;
    const { cwnd, mostCwnd, basis } = ledger;
    const { before, ackedBytes } = step;
    if (ackedBytes > 0 && before.phase !== 'fast') context.exercised();
    if (
      step.isEcho &&
      laws.negotiatesEcn &&
      before.phase === 'open' &&
      step.signal === null &&
      !step.isUndo &&
      cwnd > before.cwnd
    )
      context.violation(
        'on-echo',
        'rfc3168/6.1.2/no-growth',
        `The ACK carries ECN-Echo, yet cwnd grew from ${before.cwnd} to ${cwnd}.`,
      );
    if (!ledger.knows.window || (basis !== 'growth' && basis !== 'initial')) return;
    // F-RTO's two new segments can be let out by way of cwnd.
    if (cwnd > mostCwnd && !(context.latitude.isForeign && cwnd <= testEnd(ledger, laws) - ledger.una)) {
      complain(step, context);
      return;
    }
    if (ackedBytes > 0) checkDivided(state, step, context);
  },
});
