import { formatDuration } from '../../../spec/units.js';
import type { Step } from '../ledger/step.js';
import { type Path, pathName } from './association.js';
import { hasDecayed } from './growth.js';
import { defineSctpProperty, type SctpContext } from './property.js';

/** One path's RTO, worked out from the packets. */
interface Estimate {
  srttUs: number;
  rttvarUs: number;
  rtoUs: number;
  /** The chunk being timed; -1 for none. */
  timed: number;
  timedAtUs: number;
  /** When the timer is due, and when an unused window is due to decay. */
  dueAtUs: number | null;
  decayAtUs: number | null;
}

interface State {
  readonly estimates: Estimate[];
  /** When a closed window is due to be probed. */
  probeAtUs: number | null;
  /** What RFC 4015 saves at a first timeout, for its step 11. */
  saved: { path: number; srttUs: number; rttvarUs: number; firstUnsent: number; isUndone: boolean } | null;
}

const TIMERS = {
  timer: 'rfc9260/6.3.1/C3',
  decay: 'rfc9260/7.2.1/idle',
  probe: 'rfc9260/6.1/probe-timing',
} as const;

function estimateOf({ estimates }: State, index: number, { laws }: SctpContext): Estimate {
  estimates[index] ??= {
    srttUs: 0,
    rttvarUs: 0,
    rtoUs: laws.initialRtoUs,
    timed: -1,
    timedAtUs: 0,
    dueAtUs: null,
    decayAtUs: null,
  };
  return estimates[index];
}

function takeSample(state: State, path: Path, context: SctpContext): void {
  const { ledger, laws } = context;
  const estimate = estimateOf(state, path.index, context);
  if (!path.step.acked.some(({ left }) => left === estimate.timed)) return;
  const { saved } = state;
  const rttUs = ledger.stepAtUs - estimate.timedAtUs;
  const errorUs = rttUs - estimate.srttUs;
  estimate.timed = -1;
  if (saved?.isUndone && saved.path === path.index && ledger.una > saved.firstUnsent) {
    estimate.srttUs = Math.max(saved.srttUs, rttUs);
    estimate.rttvarUs = Math.max(saved.rttvarUs, rttUs / 2);
    state.saved = null;
  } else {
    const isFirst = estimate.srttUs === 0;
    estimate.rttvarUs = isFirst ? rttUs / 2 : estimate.rttvarUs + (Math.abs(errorUs) - estimate.rttvarUs) / 4;
    estimate.srttUs = isFirst ? rttUs : estimate.srttUs + errorUs / 8;
  }
  const rtoUs = Math.ceil(estimate.srttUs + 4 * estimate.rttvarUs);
  estimate.rtoUs = Math.min(Math.max(rtoUs, laws.minRtoUs), laws.maxRtoUs);
}

function checkTime(
  what: keyof typeof TIMERS,
  index: number,
  dueAtUs: number | null,
  context: SctpContext,
): void {
  const { association } = context;
  const nowUs = context.ledger.stepAtUs;
  context.exercised();
  if (dueAtUs === nowUs) return;
  const due = dueAtUs === null ? 'was not due' : `was due at ${formatDuration(dueAtUs)}`;
  const message = `It is ${formatDuration(nowUs)}, and the ${what} of ${pathName(association, index)} ${due}.`;
  context.violation(what, TIMERS[what], message);
}

function followTimers(estimate: Estimate, path: Path, context: SctpContext): void {
  const { pmdcs } = context.association;
  const nowUs = context.ledger.stepAtUs;
  const { index, armedAtUs, flight, cwnd } = path;
  if ((estimate.dueAtUs ?? nowUs) < nowUs) checkTime('timer', index, estimate.dueAtUs, context);
  if ((estimate.decayAtUs ?? nowUs) < nowUs) checkTime('decay', index, estimate.decayAtUs, context);
  if (path.step.isArmed) estimate.dueAtUs = null;
  estimate.dueAtUs = armedAtUs === null ? null : (estimate.dueAtUs ?? nowUs + estimate.rtoUs);
  if (flight > 0 || cwnd <= 4 * pmdcs) estimate.decayAtUs = null;
  else if (path.step.isEmptied) estimate.decayAtUs ??= nowUs + estimate.rtoUs;
}

function save(state: State, { signal, before }: Readonly<Step>, context: SctpContext): void {
  const path = context.association.episodePath.index;
  const { srttUs, rttvarUs } = estimateOf(state, path, context);
  const saved = {
    path,
    srttUs: srttUs + 2 * (context.ledger.tickUs ?? 0),
    rttvarUs,
    firstUnsent: before.max,
    isUndone: false,
  };
  state.saved = signal === 'timeout' ? saved : null;
}

/** rfc9260/6.3.1/C5: one chunk at a time is timed on each path, until it or an earlier one is resent. */
function followSends(state: State, { before, timeUs }: Readonly<Step>, context: SctpContext): void {
  for (const {
    event,
    sends: [first],
  } of context.association.departures) {
    if (first === undefined) continue;
    const estimate = estimateOf(state, event.path ?? 0, context);
    if (first.left < before.max) {
      for (const each of state.estimates) if (each.timed >= first.left) each.timed = -1;
      continue;
    }
    if (first.kind === 'probe') checkTime('probe', event.path ?? 0, state.probeAtUs, context);
    if (estimate.timed < 0) Object.assign(estimate, { timed: first.left, timedAtUs: timeUs });
  }
}

export const rtoFollowsSamples = defineSctpProperty<State>({
  id: 'rto-follows-samples',
  says: "An SCTP path's timer expires one RTO after it last started, with the RTO that its samples and backoffs give.",
  level: 'must',
  clauses: [
    'rfc9260/6.3.1/C1',
    'rfc9260/6.3.1/C2',
    'rfc9260/6.3.1/C3',
    'rfc9260/6.3.2/R1',
    'rfc9260/6.3.2/R2',
    'rfc9260/6.3.2/R4',
    'rfc9260/6.1/restart',
    'rfc9260/6.1/probe-timing',
    'rfc9260/7.2.1/idle',
    'rfc4015/3.1/11',
  ],
  needs: ['timers', 'window'],
  isModelOnly: true,
  start: () => ({ estimates: [], probeAtUs: null, saved: null }),
  step(state, step, context) {
    const { association, ledger, laws } = context;
    const { timeUs } = step;
    if (step.isUndo && state.saved !== null) state.saved.isUndone = true;
    for (const path of association.paths) {
      const estimate = estimateOf(state, path.index, context);
      takeSample(state, path, context);
      if (path.step.expiredSinceUs !== null) {
        checkTime('timer', path.index, estimate.dueAtUs, context);
        estimate.rtoUs = Math.min(2 * estimate.rtoUs, laws.maxRtoUs);
      } else if (hasDecayed(path, step.kind === 'timer')) {
        checkTime('decay', path.index, estimate.decayAtUs, context);
        estimate.decayAtUs = timeUs + estimate.rtoUs;
      }
    }
    if (step.beginsEpisode) save(state, step, context);
    followSends(state, step, context);
    if ((state.probeAtUs ?? timeUs) < timeUs) checkTime('probe', 0, state.probeAtUs, context);
    const isBlocked = ledger.una === ledger.max && ledger.max < ledger.written;
    state.probeAtUs = isBlocked ? (state.probeAtUs ?? timeUs + estimateOf(state, 0, context).rtoUs) : null;
    for (const path of association.paths) followTimers(estimateOf(state, path.index, context), path, context);
  },
});
