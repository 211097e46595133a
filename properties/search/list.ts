import { chartOf } from '../../models/machine/chart.js';
import type { Parameters, Role } from '../../models/machine/definition.js';
import { profileIds, resolveProfile } from '../../models/profile.js';
import { PERFORMANCE_PROPERTIES } from '../../spec/experiment/performance.js';
import { NETWORK_CLASSES } from '../../spec/network-classes.js';
import { catalogueWith, type Extension } from '../extension/extension.js';
import { OWN_PROPERTIES } from '../invariants/index.js';
import { SHARED_PROPERTIES } from '../invariants/shared.js';

/** What there is to check, and what with. */
export interface Listing {
  readonly machines: readonly {
    readonly id: string;
    readonly role: Role;
    readonly states: number;
    readonly transitions: number;
    readonly summary: string;
    readonly parameters: Parameters;
  }[];
  readonly profiles: readonly { readonly id: string; readonly machines: readonly string[] }[];
  readonly properties: readonly {
    readonly id: string;
    readonly says: string;
    /** Whether it judges every profile's traces, some algorithms' traces, or simulations. */
    readonly scope: 'shared' | 'own' | 'performance';
  }[];
  readonly networks: readonly { readonly id: string; readonly says: string }[];
}

/** Machines, profiles, properties and network classes. */
export function list(extension: Extension = {}): Listing {
  const catalogue = catalogueWith(extension);
  return {
    machines: catalogue.machines.map(({ id, role, summary, statechart, parameters = {} }) => {
      const { states, transitions } = chartOf(statechart);
      return { id, role, states: states.length, transitions: transitions.length, summary, parameters };
    }),
    profiles: profileIds(catalogue).map((id) => ({
      id,
      machines: resolveProfile(id, catalogue).parts.map(({ machine }) => machine.id),
    })),
    properties: [
      ...SHARED_PROPERTIES.map(({ id, says }) => ({ id, says, scope: 'shared' as const })),
      ...[...OWN_PROPERTIES, ...(extension.properties ?? [])].map(({ id, says }) => ({
        id,
        says,
        scope: 'own' as const,
      })),
      ...Object.entries(PERFORMANCE_PROPERTIES).map(([id, says]) => ({
        id,
        says,
        scope: 'performance' as const,
      })),
    ],
    networks: Object.entries(NETWORK_CLASSES).map(([id, says]) => ({ id, says })),
  };
}
