import { unknownName } from '../../spec/errors.js';
import type { Transport } from '../../spec/sctp.js';
import * as own from './own/index.js';
import type { Property } from './property.js';
import { SCTP_PROPERTIES } from './sctp/index.js';
import { SHARED_PROPERTIES } from './shared.js';

/** The properties that machines ask for by id. */
export const OWN_PROPERTIES: readonly Property[] = Object.values(own);

/** The properties of `ids`, which may be among the user's `extra` ones. */
export function ownPropertiesFor(ids: readonly string[], extra: readonly Property[] = []): Property[] {
  const known = [...OWN_PROPERTIES, ...extra];
  return ids.map((id) => {
    const property = known.find((each) => each.id === id);
    if (property === undefined)
      throw unknownName(
        'property',
        id,
        known.map((each) => each.id),
      );
    return property;
  });
}

/** The shared properties, and those of `ids`. */
export function modelPropertiesFor(
  ids: readonly string[],
  extra: readonly Property[] = [],
  transport: Transport = 'tcp',
): Property[] {
  return [...(transport === 'sctp' ? SCTP_PROPERTIES : SHARED_PROPERTIES), ...ownPropertiesFor(ids, extra)];
}

/** The same for someone else's sender, which may send less or later than a machine does. */
export function propertiesFor(
  ids: readonly string[],
  extra: readonly Property[] = [],
  transport: Transport = 'tcp',
): Property[] {
  return modelPropertiesFor(ids, extra, transport).filter(({ isModelOnly }) => !isModelOnly);
}
