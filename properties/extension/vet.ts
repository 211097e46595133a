import { profileName, vetMachines } from '../../models/machine/vet.js';
import { catalogueWithout, profileIds } from '../../models/profile.js';
import { citation } from '../../spec/clauses/index.js';
import { at, InputError, nearestName } from '../../spec/errors.js';
import { callable, fields, flag, listOf, mapOf, oneOf, optional, record, text } from '../../spec/shape.js';
import type { Knowledge } from '../../spec/trace.js';
import { OWN_PROPERTIES } from '../invariants/index.js';
import type { Property } from '../invariants/property.js';
import { SCTP_PROPERTIES } from '../invariants/sctp/index.js';
import { SHARED_PROPERTIES } from '../invariants/shared.js';
import type { Extension } from './extension.js';

const EXPORTS = { machines: 'machine', properties: 'property', profiles: 'profile' };
const KNOWLEDGE: Record<Knowledge, 0> = { writes: 0, timers: 0, window: 0, fates: 0 };

const propertyShape = fields<Property>(
  {
    id: text,
    says: text,
    level: oneOf('level', ['must', 'should']),
    clauses: listOf(citation),
    needs: listOf(oneOf('need', Object.keys(KNOWLEDGE))),
    isModelOnly: flag,
    applies: callable,
    start: callable,
    step: callable,
    event: callable,
    end: callable,
  },
  ['id', 'level', 'needs', 'start'],
);

/** A module may export its helpers too, so only a near name that stands in for a missing one is a slip. */
function checkExports(exports: Record<string, unknown>): void {
  for (const [meant, singular] of Object.entries(EXPORTS)) {
    const slip = Object.keys(exports).find(
      (name) =>
        typeof exports[name] === 'object' &&
        !Object.hasOwn(EXPORTS, name) &&
        (name === singular || nearestName(name, [meant]) !== undefined),
    );
    if (exports[meant] === undefined && slip !== undefined)
      throw new InputError(`unknown export "${slip}"; did you mean "${meant}"?`);
  }
}

function refuseTwins(kind: string, ids: readonly string[], taken: readonly string[]): void {
  const twin = ids.find((id, index) => taken.includes(id) || ids.indexOf(id) < index);
  if (twin !== undefined) throw new InputError(`there is a ${kind} "${twin}" already; give yours another id`);
}

const idsOf = (some: readonly { readonly id: string }[]): string[] => some.map(({ id }) => id);

/** Refuses an extension that is malformed, or any part of which would be passed over. */
export function vetExtension(extension: Extension): void {
  record(extension);
  checkExports(extension as Record<string, unknown>);
  at('machines', () => optional(listOf(record))(extension.machines));
  at('properties', () => optional(listOf(record))(extension.properties));
  at('profiles', () => optional(mapOf(profileName, text))(extension.profiles));
  const { machines = [], properties = [], profiles = {} } = extension;
  for (const [index, property] of properties.entries()) {
    at(typeof property.id === 'string' ? `property "${property.id}"` : `property ${index + 1}`, () => {
      propertyShape(property);
      if ((property.step ?? property.event ?? property.end) === undefined)
        throw new InputError('it has no step, event or end, and so would judge nothing');
    });
  }
  const shared = idsOf([...SHARED_PROPERTIES, ...SCTP_PROPERTIES]);
  const ownProperties = idsOf([...OWN_PROPERTIES, ...properties]);
  refuseTwins('property', idsOf(properties), [...shared, ...idsOf(OWN_PROPERTIES)]);
  const names = [...idsOf(machines), ...Object.keys(profiles)];
  const ours = catalogueWithout(names);
  vetMachines(machines, {
    machines: [...ours.machines, ...machines],
    properties: [...new Set([...shared, ...ownProperties])],
    ownProperties,
  });
  refuseTwins('machine', idsOf(machines), idsOf(ours.machines));
  refuseTwins('profile', names, profileIds(ours));
}
