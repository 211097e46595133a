import type { Catalogue } from '../../models/catalogue.js';
import type { Machine } from '../../models/machine/definition.js';
import { catalogueWithout, propertiesOf, resolveProfile } from '../../models/profile.js';
import { at, InputError } from '../../spec/errors.js';
import type { Property } from '../invariants/property.js';
import { vetExtension } from './vet.js';

/** Machines and properties of your own, to be checked beside those that come with ackspec. */
export interface Extension {
  readonly machines?: readonly Machine[];
  /** Each is checked where a machine names it in `properties`, or if none does, in every profile. */
  readonly properties?: readonly Property[];
  /** Names for compositions, such as `{ mine: 'sack-recovery+my-detector' }`. */
  readonly profiles?: Readonly<Record<string, string>>;
}

/** The catalogue with an extension's machines and profiles in it. A malformed extension is refused. */
export function catalogueWith(extension: Extension = {}): Catalogue {
  vetExtension(extension);
  const { machines = [], profiles = {} } = extension;
  const ours = catalogueWithout([...machines.map(({ id }) => id), ...Object.keys(profiles)]);
  const catalogue = {
    ...ours,
    machines: [...ours.machines, ...machines],
    profiles: { ...ours.profiles, ...profiles },
  };
  for (const id of Object.keys(profiles)) at(`profile "${id}"`, () => resolveProfile(id, catalogue));
  return catalogue;
}

/** The ids of an extension's properties that none of its machines names, which hold for every profile. */
export function commonPropertiesOf({ machines = [], properties = [] }: Extension): string[] {
  const named = machines.flatMap((machine) =>
    propertiesOf({ machine, parameters: machine.parameters ?? {} }),
  );
  return properties.map(({ id }) => id).filter((id) => !named.includes(id));
}

/** Imports a module that exports `machines`, `properties` or `profiles`, by its URL. */
export async function importExtension(url: string): Promise<Extension> {
  const loaded = await (await import('../runtime/import-module.js')).importModule(url);
  const extension = { ...(loaded.default as object), ...loaded } as Extension;
  const { machines, properties, profiles } = extension;
  const place = url.replace('file://', '');
  at(place, () => catalogueWith(extension));
  if ((machines ?? properties ?? profiles) === undefined)
    throw new InputError(`${place} must export a list called "machines" or "properties", or "profiles"`);
  return { machines: machines ?? [], properties: properties ?? [], profiles: profiles ?? {} };
}

/** An extension as it was given, or from the URL of its module. */
export async function loadExtension(
  extension: Extension | string | undefined,
): Promise<Extension | undefined> {
  return typeof extension === 'string' ? importExtension(extension) : extension;
}
