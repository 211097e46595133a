import type { ClauseAddress } from '../../cli/report/html/citations.js';
import { sourceIdOf } from '../../models/diagram/words.js';
import { CLAUSES } from '../../spec/clauses/index.js';

/** A clause's row, from the site's root. One of a user's own has none. */
export const addressInSite: ClauseAddress = (clause) =>
  CLAUSES.has(clause.id) ? `clauses/${sourceIdOf(clause)}.html#${clause.id}` : undefined;
