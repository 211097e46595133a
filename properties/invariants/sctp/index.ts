import type { Property } from '../property.js';
import { wrapInvariance } from '../rules/wrap-invariance.js';
import { growthBounded } from './growth.js';
import { noMaskedLoss } from './no-masked-loss.js';
import { oneReductionPerFlight, retransmitHasCause } from './recovery.js';
import { cwndConservation, eventualDelivery, windowBounds } from './sending.js';
import { spuriousDetected } from './spurious-detected.js';
import { timerBackoff } from './timer-backoff.js';
import { noFalseUndo, undoBounded } from './undo.js';

/** The twelve properties that every profile is held to, as they read for chunks and paths. */
export const SCTP_PROPERTIES: readonly Property[] = [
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
