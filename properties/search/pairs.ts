import type { Catalogue } from '../../models/catalogue.js';
import type { Machine } from '../../models/machine/definition.js';
import { machineOf, type Profile, resolveProfile } from '../../models/profile.js';
import { InputError } from '../../spec/errors.js';
import { catalogueWith, type Extension, loadExtension } from '../extension/extension.js';
import { checkOptions } from './options.js';

/** Which pairs to list. */
export interface PairsOptions {
  /** Only pairs that hold one of these; all when absent. */
  readonly machines?: readonly string[] | undefined;
  /** Your own machines, or the `file:` URL of their module. */
  readonly extension?: Extension | string | undefined;
}

/** The same for two spellings of one profile. */
export function castOf({ parts }: Profile): string {
  return JSON.stringify(parts.map(({ machine, parameters }) => [machine.id, parameters]));
}

/** The profile, or none if its machines cannot run together. */
export function unlessClashing(text: string, catalogue: Catalogue): Profile[] {
  try {
    return [resolveProfile(text, catalogue)];
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

/** Every legal pair of machines, less those that add up to one machine's own profile or to an earlier pair. */
function pairsOf(catalogue: Catalogue): Profile[] {
  const ids = catalogue.machines.map(({ id }) => id);
  const casts = new Set(ids.map((id) => castOf(resolveProfile(id, catalogue))));
  return ids
    .flatMap((one, index) => ids.slice(index + 1).map((other) => `${one}+${other}`))
    .flatMap((text) => unlessClashing(text, catalogue))
    .filter((profile) => !casts.has(castOf(profile)) && casts.add(castOf(profile)));
}

const holds = ({ parts }: Profile, wanted: Machine): boolean =>
  parts.some(({ machine }) => machine === wanted);

/** The profiles that `check --pairs` checks: each distinct one that two machines make without a clash. */
export async function pairs(options: PairsOptions = {}): Promise<string[]> {
  checkOptions('pairs', options, ['machines', 'extension']);
  const { machines = [], extension } = options;
  const catalogue = catalogueWith(await loadExtension(extension));
  const wanted = machines.map((id) => machineOf(id.toLowerCase(), catalogue));
  const all = pairsOf(catalogue);
  const lone = wanted.find((machine) => !all.some((pair) => holds(pair, machine)));
  if (lone !== undefined) throw new InputError(`no other machine can run beside ${lone.id}`);
  return all
    .filter((pair) => wanted.length === 0 || wanted.some((each) => holds(pair, each)))
    .map(({ id }) => id);
}
