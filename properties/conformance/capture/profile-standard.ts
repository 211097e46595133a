import { resolveProfile } from '../../../models/profile.js';
import { propertiesFor } from '../../invariants/index.js';
import type { Standard } from './standard.js';

/** What a sender that follows this profile is held to. */
export function profileStandard(text: string): Standard {
  const { id, laws, properties, limits, needs, parts } = resolveProfile(text);
  const typed = id.replace(/\[.*?\]/g, '').split('+');
  const askedNeeds = typed.map(
    (name) => parts.find(({ machine }) => machine.id === name)?.machine.needs ?? [],
  );
  return { id, laws, limits, needs, askedNeeds, properties: propertiesFor(properties) };
}
