import { z } from 'zod';
import { causeOf, InputError } from '../../spec/errors.js';
import { parseJson } from '../../spec/json.js';
import { REPORT_VERSION, VERDICTS } from '../../spec/result.js';
import type { CheckReport } from './check.js';

const count = z.int().nonnegative();
const names = z.array(z.string());

// Loose objects keep the fields that merging has no use for.
const REPORT = z.looseObject({
  version: z.literal(REPORT_VERSION),
  ok: z.boolean(),
  seed: z.number(),
  scenarios: count,
  events: count,
  results: z.array(
    z.looseObject({
      profile: z.string(),
      property: z.string(),
      network: z.string(),
      level: z.enum(['must', 'should']),
      exercised: count,
      verdict: z.enum(VERDICTS),
      counterexample: z.string().optional(),
    }),
  ),
  coverage: z.array(
    z.looseObject({
      machine: z.string(),
      states: count,
      statesReached: count,
      transitions: count,
      transitionsReached: count,
      unreachedStates: names,
      unreached: names,
    }),
  ),
  shard: z.object({
    index: count.positive(),
    count: count.positive(),
    profiles: names,
    search: z.string(),
    runtime: z.enum(['compiled', 'xstate']).optional(),
    strict: z.boolean().optional(),
    ackspec: z.string().optional(),
    load: z.string().optional(),
  }),
});

/** Reads what `check --shard I/N --json` wrote. */
export function parseReport(text: string): CheckReport {
  const value = parseJson(text);
  const { data, error } = REPORT.safeParse(value);
  if (data !== undefined) return data as CheckReport;
  if ('proofs' in Object(value))
    throw new InputError(
      'this report is of --exhaustive, whose shards each hold whole proofs and need no merging',
    );
  if ('results' in Object(value) && !('shard' in Object(value)))
    throw new InputError('this report is of a whole run; merge joins those of "check --shard I/N --json"');
  const issue = error.issues[0] as z.core.$ZodIssue;
  throw new InputError(
    `not a report of "check --shard": ${issue.path.join('.') || 'the top'}: ${causeOf(issue)}`,
  );
}
