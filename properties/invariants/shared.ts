import type { Property } from './property.js';
import { cwndConservation } from './rules/cwnd-conservation.js';
import { eventualDelivery } from './rules/eventual-delivery.js';
import { growthBounded } from './rules/growth-bounded.js';
import { idleRestart } from './rules/idle-restart.js';
import { noFalseUndo } from './rules/no-false-undo.js';
import { noMaskedLoss } from './rules/no-masked-loss.js';
import { oneReductionPerFlight } from './rules/one-reduction-per-flight.js';
import { retransmitHasCause } from './rules/retransmit-has-cause.js';
import { spuriousDetected } from './rules/spurious-detected.js';
import { timerBackoff } from './rules/timer-backoff.js';
import { undoBounded } from './rules/undo-bounded.js';
import { windowBounds } from './rules/window-bounds.js';
import { windowUsed } from './rules/window-used.js';
import { wrapInvariance } from './rules/wrap-invariance.js';

/** The properties that every profile is held to. Of those that one step breaks, the first tells the cause. */
export const SHARED_PROPERTIES: readonly Property[] = [
  noFalseUndo,
  undoBounded,
  timerBackoff,
  oneReductionPerFlight,
  noMaskedLoss,
  spuriousDetected,
  growthBounded,
  retransmitHasCause,
  windowBounds,
  cwndConservation,
  windowUsed,
  idleRestart,
  eventualDelivery,
  wrapInvariance,
];

/** Those that hold however the sender is read. */
export const PACKET_PROPERTIES: readonly string[] = [windowBounds.id, eventualDelivery.id];
