import type { Citation } from '../../../spec/clauses/index.js';
import { bytesThat } from '../../../spec/units.js';
import { unsackedBytes } from '../ledger/evidence.js';
import type { Sent } from '../ledger/ledger.js';
import { checkCause } from './cause.js';
import { lostEdge, pipeBytes, unovertakenBytes } from './network.js';
import { breach, type Reading } from './reading.js';
import type { Scene } from './scene.js';

const BASES: Readonly<Record<Reading['basis'], readonly [Citation, string]>> = {
  initial: ['rfc5681/3.1/initial-window', 'the largest initial window allows'],
  growth: ['rfc5681/2/window', 'slow start and congestion avoidance allow'],
  timeout: ['rfc5681/3.1/loss-window', 'the timeout and the ACKs since allow'],
  fast: ['rfc5681/4.3/half-rate', 'the reduction and the ACKs since allow'],
  deflation: ['rfc5681/4.3/after-repair', 'the reduced window allows'],
  undo: ['rfc5681/2/window', 'the undo allows'],
};

/** The most that cwnd can be. A hidden one may have taken whole segments early, from bytes counted before. */
function cwndOf({ cwnd, ssthresh, phase }: Reading, scene: Scene): number {
  if (scene.showsWindow || phase === 'fast') return cwnd;
  return cwnd + (cwnd > ssthresh ? 2 * scene.mss : 0);
}

/** rfc3042/2/two-segments, and rfc3042/2/new-sack for a sender that uses SACK. */
function limitedBytes({ phase }: Reading, { rules, ledger, duplicates, mss }: Scene): number {
  if (phase === 'fast') return 0;
  if (rules.recovery === 'any') return Math.max(2 * Math.sign(duplicates), duplicates) * mss;
  return (rules.recovery === 'sack' ? ledger.sackDupAcks : duplicates) > 0 ? 2 * mss : 0;
}

/** What is in the network with all of this step's sends, for a sender that counts that; else null. */
function pipeOf(reading: Reading, scene: Scene): number | null {
  const { rules, ledger } = scene;
  if (rules.recovery === 'time' || (rules.recovery === 'any' && ledger.sack))
    return unovertakenBytes(reading, scene);
  if (rules.recovery !== 'sack' || reading.phase === 'timeout') return null;
  if (reading.phase === 'open') return unsackedBytes(ledger, lostEdge(scene, 'may'), ledger.max);
  // Duplicates alone can have declared the first segment lost.
  const [first] = reading.resent;
  const firstEnd =
    first !== undefined && first[0] <= ledger.una ? Math.min(first[1], ledger.una + scene.mss) : 0;
  return pipeBytes(reading, scene, Math.max(lostEdge(scene, 'may'), firstEnd), 'may');
}

/** What the window is held against, and the most that this may be, with the data sent up to `right`. */
function loadOf(reading: Reading, right: number, scene: Scene): readonly [number, number] {
  const { ledger, rules } = scene;
  const cwnd = cwndOf(reading, scene);
  const pipe = pipeOf(reading, scene);
  if (reading.phase === 'fast' && rules.recovery === 'any') return [0, Infinity];
  if (reading.phase === 'fast' && pipe !== null)
    return [pipe, rules.reducesGradually && reading.quotaBytes >= 0 ? Infinity : reading.ssthresh];
  const span = reading.phase === 'timeout' ? unsackedBytes(ledger, ledger.una, right) : right - ledger.una;
  const most = cwnd + limitedBytes(reading, scene);
  return pipe !== null && cwnd - pipe > most - span ? [pipe, cwnd] : [span, most];
}

function checkRoom(reading: Reading, sent: Sent, scene: Scene): void {
  const isNew = sent.kind === 'new';
  if (scene.defers && (sent.right <= reading.earnedEdge || !isNew)) return;
  const [load, most] = loadOf(reading, sent.right, scene);
  if (load <= most) return;
  const isByPipe = reading.phase === 'fast' && scene.ledger.sack && scene.rules.recovery !== 'newreno';
  const isOwn = scene.showsWindow && reading.phase !== 'fast';
  const [basis, rule] = isOwn ? (['rfc5681/2/window', 'its cwnd allows'] as const) : BASES[reading.basis];
  const message = `With the segment at ${scene.seq(sent.left)}, ${bytesThat('are', load)} in flight, where ${rule} ${Math.floor(most)}.`;
  if (isByPipe && scene.rules.recovery !== 'reno') {
    const usual = scene.rules.recovery === 'time' ? 'rfc8985/9.3/cwnd' : 'rfc6675/5/C';
    const clause = scene.rules.reducesGradually ? 'rfc9937/6.2/proportional' : usual;
    breach(reading, scene, 'cwnd-conservation/over-pipe', clause, message);
  } else if (isNew && testEnd(reading, scene) > 0)
    breach(reading, scene, 'cwnd-conservation/over-cwnd', 'rfc5682/2.1/2b', message);
  else if (isNew && limitedBytes(reading, scene) > 0 && isOwn)
    breach(reading, scene, 'cwnd-conservation/over-cwnd', 'rfc3042/2/two-segments', message);
  else breach(reading, scene, 'cwnd-conservation/over-cwnd', basis, message);
}

/** rfc5682/2.1/2b: the end of the two new segments that may test a timeout. */
function testEnd({ phase, reduction }: Reading, { mss }: Scene): number {
  return phase === 'timeout' && reduction?.test === 'testing' ? reduction.testEdge + 2 * mss : 0;
}

/** Remembers how far new data may go, for a sender that sends it later. */
function earn(reading: Reading, scene: Scene): void {
  const { ledger } = scene;
  const [load, most] = loadOf(reading, ledger.max, scene);
  const edge = Math.max(ledger.max + most - load, testEnd(reading, scene));
  reading.earnedEdge = Math.max(reading.earnedEdge, Math.min(edge, ledger.written, ledger.edge));
}

/** PRR sets cwnd only when data is delivered. What RACK gives up on in between makes room for its own copy. */
function takesItsOwnPlace({ phase }: Reading, sent: Sent, { rules, step }: Scene): boolean {
  const isBetween = step.ackedBytes + step.sackedBytes === 0;
  return (
    rules.reducesGradually && rules.recovery === 'time' && phase === 'fast' && isBetween && sent.wasOvertaken
  );
}

/** Checks that each send of the step has a cause, and room in the window. */
export function checkSends(reading: Reading, scene: Scene): void {
  const { ledger, rules } = scene;
  for (const sent of reading.act === 'probe' ? [] : scene.sends) {
    const isSwap = takesItsOwnPlace(reading, sent, scene);
    if (!isSwap) reading.quotaBytes -= sent.right - sent.left;
    const isNew = sent.kind === 'new';
    const isExempt = isNew
      ? sent.right <= testEnd(reading, scene)
      : checkCause(reading, sent, scene) || isSwap;
    if (isNew && reading.phase === 'timeout' && isExempt)
      reading.goBackLimit = Math.max(reading.goBackLimit, sent.right);
    if (!isExempt && rules.window !== null) checkRoom(reading, sent, scene);
    // RFC 8985 has no limited transmit: what SACKs make room for is part of the flight.
    const isLimited = isNew && reading.phase === 'open' && scene.isDuplicate && rules.recovery !== 'time';
    if (isLimited && sent.left - ledger.una >= ledger.cwnd) reading.limitedBytes += sent.right - sent.left;
  }
  if (scene.defers) earn(reading, scene);
}
