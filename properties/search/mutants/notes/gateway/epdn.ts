import type { GatewayWorld } from '../../../../../models/host/gateway.js';
import type { Scope } from '../../../../../models/machine/logic.js';
import type { MutantNotes } from '../../notes.js';

type Gateway = Scope<GatewayWorld, { min: number; max: number }>;

export const notes: MutantNotes = {
  slips: {
    'latest-drop': {
      says: 'A second drop replaces the entry.',
      actions: {
        widenEntry({ context, tcb }: Gateway, original) {
          context.min = tcb.segment?.seq ?? 0;
          original();
        },
      },
    },
    'plain-compare': {
      says: 'The entry is widened without regard to the wrap.',
      actions: {
        widenEntry({ context, tcb: { segment } }: Gateway) {
          context.min = Math.min(context.min, segment?.seq ?? 0);
          context.max = Math.max(context.max, ((segment?.seq ?? 0) + (segment?.length ?? 0)) >>> 0);
        },
      },
    },
  },
};
