import { formatCount } from '../../../spec/units.js';
import { breach, type Reading } from './reading.js';
import type { WindowRules } from './rules.js';
import type { Scene } from './scene.js';

/** What an ACK is worth to a sender that counts bytes, segments or ACKs, whichever is most. */
function worthBytes({ step, mss, ackedSegments, rules }: Scene): number {
  const ackedBytes = Math.max(step.ackedBytes, ackedSegments * mss);
  if (rules.recovery !== 'time') return Math.max(ackedBytes, mss);
  // One that detects loss by time grows by the segments that were delivered, however they were reported.
  const [left, right] = step.dsack ?? [0, 0];
  const reported = Math.ceil(step.sackedBytes / mss) + Math.ceil((right - left) / mss);
  return Math.max(ackedBytes + reported * mss, mss);
}

/** The most that this ACK adds in slow start. */
export function slowStartBytes(scene: Scene): number {
  return Math.min(worthBytes(scene), (scene.rules.window?.slowStartSegments ?? Infinity) * scene.mss);
}

/** How many acknowledged bytes pay for one byte of growth in congestion avoidance. */
function priceOf({ avoidance }: WindowRules, cwnd: number, mss: number): number {
  if (avoidance === 'free') return 0;
  return avoidance === 'cubic' ? Math.min(2, cwnd / mss) : cwnd / mss;
}

function raiseCeiling(reading: Reading, scene: Scene, rules: WindowRules): void {
  const { cwnd, ssthresh } = reading;
  const { mss } = scene;
  // Growing by whole segments gets ahead of the smooth curve, as if cwnd were a segment smaller.
  const inAvoidance = cwnd + worthBytes(scene) / priceOf(rules, Math.max(cwnd - mss, mss), mss);
  reading.cwnd = Math.max(inAvoidance, Math.min(cwnd, ssthresh) + slowStartBytes(scene));
}

function followShown(reading: Reading, scene: Scene, rules: WindowRules): void {
  const { ledger, step, mss } = scene;
  const { cwnd, ssthresh } = reading;
  const growth = ledger.cwnd - cwnd;
  if (cwnd <= ssthresh || !scene.rules.holdsSsthresh) {
    // A count of bytes can be running already when congestion avoidance begins.
    reading.countedBytes = Math.max(reading.countedBytes, cwnd + 2 * mss);
    reading.cwnd += rules.avoidance === 'free' ? Infinity : slowStartBytes(scene);
    const isDivided =
      step.ackedBytes > 0 && scene.ackedSegments === 0 && scene.struck.includes('lying-receiver');
    // The same ACK can bring an undo, whose gain is no growth.
    const isPlain = cwnd < ssthresh && reading.reduction?.mayUndo !== true;
    if (isDivided && isPlain && growth > step.ackedBytes && ledger.cwnd <= reading.cwnd) {
      const message = `An ACK for ${formatCount(step.ackedBytes, 'byte')}, a part of one segment, added ${growth} to cwnd.`;
      breach(reading, scene, 'growth-bounded/divided-acks', 'rfc5681/3.1/eq2', message);
    }
    return;
  }
  const price = priceOf(rules, cwnd, mss);
  // Rounding up gives one byte more.
  reading.countedBytes += worthBytes(scene) + price;
  reading.cwnd += reading.countedBytes / price;
  if (growth > 0) reading.countedBytes = Math.max(0, reading.countedBytes - growth * price);
}

/** Raises cwnd's ceiling for an ACK of new data outside fast recovery. */
export function grow(reading: Reading, scene: Scene): void {
  const { window } = scene.rules;
  if (window === null) return;
  if (scene.showsWindow) followShown(reading, scene, window);
  else raiseCeiling(reading, scene, window);
  if (reading.phase === 'open') reading.basis = 'growth';
}
