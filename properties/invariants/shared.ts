import { cwndConservation } from './cwnd-conservation.js';
import { eventualDelivery } from './eventual-delivery.js';
import { growthBounded } from './growth-bounded.js';
import { noFalseUndo } from './no-false-undo.js';
import { noMaskedLoss } from './no-masked-loss.js';
import { oneReductionPerFlight } from './one-reduction-per-flight.js';
import type { Property } from './property.js';
import { retransmitHasCause } from './retransmit-has-cause.js';
import { spuriousDetected } from './spurious-detected.js';
import { timerBackoff } from './timer-backoff.js';
import { undoBounded } from './undo-bounded.js';
import { windowBounds } from './window-bounds.js';
import { wrapInvariance } from './wrap-invariance.js';

/** The properties that every profile is held to. */
export const SHARED_PROPERTIES: readonly Property[] = [
  noFalseUndo,
  noMaskedLoss,
  spuriousDetected,
  undoBounded,
  cwndConservation,
  windowBounds,
  growthBounded,
  oneReductionPerFlight,
  retransmitHasCause,
  timerBackoff,
  eventualDelivery,
  wrapInvariance,
];
