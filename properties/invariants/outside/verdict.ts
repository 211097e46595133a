import type { Detection } from '../../../spec/laws.js';
import type { Range } from '../../../spec/ranges.js';
import { seqBefore } from '../../../spec/sequence.js';
import { sackedEdge } from '../ledger/evidence.js';
import type { Sent } from '../ledger/ledger.js';
import type { Reading, Reduction } from './reading.js';
import type { Scene } from './scene.js';

// When a detector may find a reduction needless, and when a claimed one must.

export type Family = Reduction['expected'][number];

const FAMILIES: Readonly<Record<Detection, Family>> = {
  echo: 'echo',
  'original-echo': 'echo',
  progress: 'progress',
  'sack-progress': 'progress',
  dsack: 'dsack',
  border: 'echo',
};

function mayRun({ rules: { detection } }: Scene, family: Family): boolean {
  return detection.length === 0 || detection.some((each) => FAMILIES[each] === family);
}

/** The record of a signal. A segment that times out again keeps the one that it has (rfc3522/3.2/2). */
export function noteReduction(reading: Reading, scene: Scene, signal: Reduction['signal']): Reduction {
  const { ledger, rules } = scene;
  const isSameEpisode = reading.phase !== 'open' || ledger.una < reading.recover;
  const earlier = isSameEpisode ? reading.reduction : null;
  if (signal === 'timeout' && earlier?.signal === 'timeout' && earlier.una === ledger.una)
    return { ...earlier, test: 'waiting', expected: earlier.expected.filter((each) => each === 'echo') };
  const mayTest = reading.phase !== 'timeout' || earlier === null || earlier.test !== 'off';
  const isFirst = signal === 'timeout' && reading.signals === 0 && reading.tailProbe === null;
  return {
    cwnd: Math.max(reading.cwnd, earlier?.cwnd ?? 0),
    ssthresh: Math.max(reading.ssthresh, earlier?.ssthresh ?? 0),
    flight: Math.max(
      scene.flight,
      reading.earnedEdge * Number(scene.defers) - ledger.una,
      earlier?.flight ?? 0,
    ),
    signal,
    una: ledger.una,
    wasNeeded: scene.sends.find(({ kind }) => kind === 'retransmission')?.wasNeeded ?? scene.isFirstLost,
    originalTsval: ledger.pieces[ledger.head]?.firstTsval,
    resentTsval: undefined,
    resentEnd: 0,
    newAcks: 0,
    test: signal === 'timeout' && mayTest ? 'waiting' : 'off',
    testEdge: 0,
    unreported: [],
    lostAcks: false,
    mayUndo: earlier?.mayUndo ?? false,
    expected:
      isFirst && !scene.defers && !rules.hasOwnReasons ? rules.detection.map((each) => FAMILIES[each]) : [],
  };
}

export function noteResent(was: Reduction, sent: Sent, scene: Scene): Reduction {
  // No DSACK can cover the whole of a segment that carries new data too, so a sender may wait for one in vain.
  const isMixed = sent.right > scene.step.before.max;
  const reduction = isMixed ? { ...was, expected: was.expected.filter((each) => each !== 'dsack') } : was;
  const unreported = [...reduction.unreported, [sent.left, sent.right] as const];
  if (reduction.resentEnd === 0)
    return { ...reduction, unreported, resentEnd: sent.right, resentTsval: sent.event.tsval };
  const isGoingBack = sent.left >= reduction.resentEnd && !scene.defers;
  return { ...reduction, unreported, test: isGoingBack && reduction.newAcks > 0 ? 'off' : reduction.test };
}

/** One report accounts for one copy. */
function withoutReported(unreported: readonly Range[], [left, right]: Range): Range[] {
  let edge = left;
  return unreported.filter((range) => {
    const isReported = range[0] < right && range[1] > edge;
    if (isReported) edge = range[1];
    return !isReported;
  });
}

/** rfc5682/2.1 and 3.1. Returns the next step, or `spurious`. */
function testTimeout(reduction: Reduction, reading: Reading, scene: Scene): Reduction['test'] | 'spurious' {
  const { ledger, step, rules } = scene;
  const isBasic = rules.detection.includes('progress');
  const isBySack = ledger.sack && (!isBasic || rules.detection.includes('sack-progress'));
  const isAdvance = step.ackedBytes > 0;
  if (reduction.test === 'off') return 'off';
  if (reduction.test === 'waiting') {
    if (!isAdvance)
      return step.isDuplicate && !isBySack && scene.hasOnly('loss', 'corrupt') ? 'off' : 'waiting';
    if (ledger.una < reduction.resentEnd) return isBySack || !isBasic ? 'waiting' : 'off';
    return ledger.una < reading.recoverMost ? 'testing' : 'off';
  }
  const hasSacks = isBySack && (step.ack?.sack.length ?? 0) > 0;
  if (!isAdvance && !hasSacks) return step.isDuplicate ? 'off' : 'testing';
  const isBeyond = sackedEdge(ledger) > reduction.testEdge;
  return isBeyond && (!isAdvance || (!isBasic && rules.detection.includes('sack-progress')))
    ? 'off'
    : 'spurious';
}

function echoesOriginal({ originalTsval, resentTsval }: Reduction, { step, rules }: Scene): boolean {
  const tsecr = step.ack?.tsecr;
  if (tsecr === undefined || resentTsval === undefined) return false;
  return rules.detection.includes('original-echo') ? tsecr === originalTsval : seqBefore(tsecr, resentTsval);
}

/** Which of the expected detectors has its proof now, and which may have it later. */
function outlookOf(
  family: Family,
  was: Reduction,
  now: Reduction,
  reading: Reading,
  scene: Scene,
): boolean | null {
  const { ledger, step, mss } = scene;
  if (family === 'dsack') {
    if (step.dsack?.[0] === step.before.una || reading.signals > 1) return false;
    return step.dsack !== null && now.unreported.length === 0 ? true : null;
  }
  if (step.ackedBytes === 0) return family === 'echo' ? null : false;
  const isPartial = ledger.una < reading.recover && ledger.una >= was.resentEnd && step.dsack === null;
  if (family === 'echo')
    return isPartial && was.originalTsval !== was.resentTsval && echoesOriginal(was, scene);
  if (was.newAcks > 0) return ledger.una <= reading.recover;
  const hasRoom = step.before.max + mss <= Math.min(ledger.written, ledger.una + ledger.lastWindow);
  return isPartial && hasRoom ? null : false;
}

/** Follows the reading's reduction over one ACK. Returns the claimed detector that must now find it needless. */
export function watch(reading: Reading, scene: Scene): Family | null {
  const was = reading.reduction;
  const { ledger, step, rules } = scene;
  if (was === null || (was.newAcks > 2 && was.test === 'off' && step.dsack === null)) return null;
  const isFirstAck = step.ackedBytes > 0 && was.newAcks === 0;
  const isFull = ledger.una >= step.before.max && was.signal === 'timeout';
  const isTelling =
    step.dsack === null ? !scene.hasSeenDsack : step.dsack[0] === step.before.una && !scene.hadSacks;
  const seesAcksLost = !mayRun(scene, 'progress') && (step.dsack !== null || !mayRun(scene, 'dsack'));
  const lostAcks =
    was.lostAcks || (isFirstAck && isFull && isTelling && seesAcksLost && scene.hasOnly('ack-loss'));
  const unreported = step.dsack === null ? was.unreported : withoutReported(was.unreported, step.dsack);
  const test = testTimeout(was, reading, scene);
  const isProved =
    (test === 'spurious' && mayRun(scene, 'progress')) ||
    (isFirstAck && mayRun(scene, 'echo') && echoesOriginal(was, scene)) ||
    (mayRun(scene, 'dsack') && unreported.length === 0 && was.unreported.length > 0);
  // Whatever the sender goes by, taking back a needless reduction does no harm. DSACKs alone must all be in.
  const isRight = !was.wasNeeded && (mayRun(scene, 'echo') || mayRun(scene, 'progress'));
  // rfc5682/3.1/3a: a window update need not end the test, whatever SACK blocks it carries.
  const mayIgnore = was.test === 'testing' && step.ackedBytes === 0 && !step.isDuplicate;
  const now: Reduction = {
    ...was,
    newAcks: Math.min(3, was.newAcks + Number(step.ackedBytes > 0)),
    test: mayIgnore ? 'testing' : test === 'spurious' ? 'off' : test,
    testEdge: was.test === 'waiting' ? Math.max(step.before.max, reading.recoverMost) : was.testEdge,
    unreported,
    lostAcks,
    mayUndo: !lostAcks && (was.mayUndo || isProved || isRight || rules.hasOwnReasons),
  };
  const expected = scene.hasOnly('spike') && !was.wasNeeded ? was.expected : [];
  const outlooks = expected.map((family) => outlookOf(family, was, now, reading, scene));
  reading.reduction = { ...now, expected: expected.filter((_, index) => outlooks[index] === null) };
  return expected[outlooks.indexOf(true)] ?? null;
}
