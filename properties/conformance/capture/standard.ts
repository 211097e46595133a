import { BASE_LAWS, type Laws, mergeLaws } from '../../../spec/laws.js';
import type { Limit } from '../../../spec/limit.js';
import type { PeerOption } from '../../../spec/scenario/scenario.js';
import type { Property } from '../../invariants/property.js';
import { SHARED_PROPERTIES } from '../../invariants/shared.js';

/** What a sender is held to. */
export interface Standard {
  /** A profile, or `any`. */
  readonly id: string;
  readonly laws: Laws;
  readonly properties: readonly Property[];
  readonly limits: readonly Limit[];
  /** The options that the profile's machines rest on. */
  readonly needs?: readonly PeerOption[];
  /** For each algorithm that was asked for by its own name, the options without which it plays no part. */
  readonly askedNeeds?: readonly (readonly PeerOption[])[];
}

/** The properties that do not depend on which algorithms a sender runs. */
export const UNIVERSAL = ['window-bounds', 'retransmit-has-cause', 'timer-backoff', 'eventual-delivery'];

/** What any sender must keep: any published recovery may be at work, and no floor is assumed. */
export const ANY_SENDER: Standard = {
  id: 'any',
  laws: mergeLaws(BASE_LAWS, { minSsthreshSegments: 0, minRtoUs: 0 }),
  properties: SHARED_PROPERTIES,
  limits: [],
};
