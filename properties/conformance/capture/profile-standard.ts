import { resolveProfile } from '../../../models/profile.js';
import { flightBounded } from '../../invariants/flight-bounded.js';
import { propertiesFor } from '../../invariants/index.js';
import type { Standard } from './standard.js';

/** What a sender that follows this profile is held to. */
export function profileStandard(text: string): Standard {
  const { id, laws, properties, limits, needs } = resolveProfile(text);
  return { id, laws, limits, needs, properties: [...propertiesFor(properties), flightBounded] };
}
