import type { Citation } from '../../../spec/clauses/index.js';
import { formatCount } from '../../../spec/units.js';
import { slowStartBytes } from './growth.js';
import { breach, EXPLAINS_STEPS, findingOf, type Reading, type Reduction } from './reading.js';
import type { Scene } from './scene.js';
import type { Family } from './verdict.js';

function clauseOf(family: Family, { rules }: Scene): Citation {
  if (family === 'progress')
    return rules.detection.includes('progress') ? 'rfc5682/2.1/3b' : 'rfc5682/3.1/3b';
  return family === 'echo' ? 'rfc3522/3.2/6' : 'rfc3708/3/B.1';
}

/** The window at its most after an undo. The recovery runs on, as it can after a late verdict. */
function restored(heard: Reading, reduction: Reduction, scene: Scene): Reading {
  const { step, rules, mss } = scene;
  const initialBytes = (rules.window?.initialSegments ?? Infinity) * mss;
  const flight = scene.defers ? Math.max(scene.flight, reduction.flight) : scene.flight;
  const revalidated = flight + Math.min(step.ackedBytes || initialBytes, initialBytes);
  const isStrict = rules.revalidates && reduction.signal === 'timeout';
  const earlier = isStrict ? 0 : Math.max(reduction.cwnd, reduction.flight) + slowStartBytes(scene);
  return {
    ...heard,
    cwnd: Math.max(heard.cwnd, revalidated, earlier),
    ssthresh: Math.max(heard.ssthresh, reduction.ssthresh, reduction.flight, isStrict ? 0 : reduction.cwnd),
    basis: 'undo',
    act: 'undo',
    undos: heard.undos + 1,
    reduction: null,
    owed: null,
    backoff: { ...heard.backoff, floorUs: 0 },
  };
}

function calledOff(undone: Reading, { step }: Scene): Reading {
  const unsettled = Math.max(step.before.max, undone.recoverMost);
  return { ...undone, phase: 'open', recover: 0, barrier: -1, goBackEdge: 0, goBackLimit: 0, unsettled };
}

function sparing(undone: Reading, family: Family, scene: Scene): Reading {
  const clause = scene.rules.revalidates ? 'rfc4015/3.1/8' : clauseOf(family, scene);
  return { ...calledOff(undone, scene), spared: { edge: undone.recover, clause } };
}

function checkRestored(
  undone: Reading,
  heard: Reading,
  reduction: Reduction,
  due: Family,
  scene: Scene,
): void {
  const { ledger, step, rules } = scene;
  const hasRisen = ledger.ssthresh > step.before.ssthresh || ledger.cwnd > heard.cwnd;
  const isShort = rules.revalidates
    ? ledger.cwnd < scene.flight || ledger.ssthresh < Math.min(reduction.ssthresh, reduction.flight)
    : false;
  const isIdle = due === 'dsack' && !hasRisen && reduction.ssthresh > Math.max(ledger.ssthresh, ledger.cwnd);
  if (!scene.showsWindow || !rules.holdsSsthresh || !(isShort || isIdle)) return;
  const message = `The timeout at ${scene.seq(reduction.una)} was needless, and this ACK shows it, but cwnd is left at ${ledger.cwnd} and ssthresh at ${ledger.ssthresh}, with ${formatCount(scene.flight, 'byte')} in flight.`;
  breach(undone, scene, 'spurious-detected/not-restored', clauseOf(due, scene), message);
}

/** The one way to go on once a claimed detector has its proof. */
export function dueUndo(heard: Reading, due: Family, scene: Scene): Reading[] {
  const reduction = heard.reduction as Reduction;
  const undone = restored(heard, reduction, scene);
  // The last DSACK can be a third duplicate too, whose cut hides what was given back.
  const isCutAgain = due === 'dsack' && scene.firstResend !== undefined && scene.duplicates >= 3;
  if (!isCutAgain) checkRestored(undone, heard, reduction, due, scene);
  if (due === 'dsack') return [undone, calledOff(undone, scene)];
  return [sparing(undone, due, scene)];
}

function objection(reduction: Reduction, scene: Scene): [way: string, clause: Citation, message: string] {
  const { ledger, step, rules } = scene;
  const what = scene.showsWindow
    ? `cwnd went from ${step.before.cwnd} to ${ledger.cwnd}, and ssthresh from ${step.before.ssthresh} to ${ledger.ssthresh}`
    : 'from this ACK on the sender has more in flight than the reduced window allows';
  const at = scene.seq(reduction.una);
  if (reduction.lostAcks) {
    const message = `The timeout at ${at} came from lost ACKs, so its reduction must stand, yet ${what}.`;
    return [
      'no-false-undo/lost-acks',
      rules.detection.includes('dsack') ? 'rfc3708/3/A.1' : 'rfc3522/3.2/5',
      message,
    ];
  }
  if (reduction.wasNeeded) {
    const message = `The segment at ${at} was really lost, so its reduction must stand, yet ${what}.`;
    return ['no-false-undo/genuine-loss', 'rfc5681/4.3/first-loss', message];
  }
  const message = `${reduction.unreported.length} of the retransmissions since ${at} had no DSACK, so the reduction must stand, yet ${what}.`;
  return ['no-false-undo/unreported', 'rfc3708/3/B.2', message];
}

/** The readings in which this ACK undoes the reduction, rightly or not. `wasRecovering` is from before it. */
export function possibleUndos(heard: Reading, wasRecovering: boolean, scene: Scene): Reading[] {
  const { reduction } = heard;
  const { ledger, step, rules } = scene;
  const hasRisen = ledger.ssthresh > step.before.ssthresh;
  const hasNews = step.ackedBytes > 0 || step.sackedBytes > 0 || step.dsack !== null;
  if (reduction === null || !(hasNews || hasRisen)) return [];
  if (!wasRecovering && step.dsack === null && reduction.newAcks > 2 && !hasRisen) return [];
  const undone = restored(heard, reduction, scene);
  if (!reduction.mayUndo) {
    const isSuspect = scene.showsWindow ? hasRisen && rules.holdsSsthresh : rules.detection.length > 0;
    if (!isSuspect || heard.stepsLeft > 0) return [];
    breach(undone, scene, ...objection(reduction, scene));
    return [{ ...calledOff(undone, scene), stepsLeft: scene.showsWindow ? 0 : EXPLAINS_STEPS }];
  }
  if (reduction.wasNeeded && rules.detection.length > 0) {
    const message = `The segment at ${scene.seq(reduction.una)} was really lost, but the ACKs met the detector's conditions, and the reduction was undone.`;
    undone.excused ??= findingOf(scene, 'no-false-undo/genuine-loss', 'rfc5681/4.3/first-loss', message);
  }
  // An undo ahead of the proof that a claimed detector is about to get must end the going back all the same.
  const early = reduction.expected.find((family) => family !== 'dsack');
  if (early !== undefined) return [sparing(undone, early, scene)];
  return heard.phase === 'open' && heard.goBackLimit <= ledger.una
    ? [calledOff(undone, scene)]
    : [calledOff(undone, scene), undone];
}
