import { escapeMarkup } from '../../spec/markup.js';
import { fails, type Result } from '../../spec/result.js';

function detailOf({ message, clause, reason, counterexample }: Result): string {
  return [message, clause, reason, counterexample].filter((part) => part !== undefined).join('\n');
}

/** Stands for a run that failed though none of its results did. */
function unjudgedRun(reason = 'what was asked for could not be judged'): Result {
  const names = { profile: 'ackspec', property: 'judged', network: 'the whole run' };
  return { ...names, level: 'must', exercised: 0, verdict: 'inconclusive', reason };
}

/** The results as JUnit XML: a suite for each profile, and a case for each result. Unless `ok`, some case fails. */
export function junitOf(found: readonly Result[], ok: boolean, strict = false, reason?: string): string {
  let failures = found.filter((result) => fails(result, strict));
  // Where nothing is violated and the run fails with no reason given, it is for what was never exercised.
  if (!ok && failures.length === 0 && reason === undefined)
    failures = found.filter(({ verdict }) => verdict === 'unexercised');
  const whole = !ok && failures.length === 0 ? [unjudgedRun(reason)] : [];
  const results = [...found, ...whole];
  const failed = new Set([...failures, ...whole]);
  const isFailure = (result: Result): boolean => failed.has(result);
  const isSkipped = (result: Result): boolean =>
    !isFailure(result) && (result.known === true || ['unexercised', 'inconclusive'].includes(result.verdict));
  const counts = (some: readonly Result[]): string =>
    `tests="${some.length}" failures="${some.filter(isFailure).length}" errors="0"`;

  function testCase(result: Result): string {
    const { profile, property, network, kind, verdict } = result;
    const cause = result.known ? `, known: ${[result.clause, ...(result.after ?? [])].join(' ')}` : '';
    const name = `${property} (${network}${kind === undefined ? '' : `: ${kind}`}${cause})`;
    const head = `    <testcase classname="${escapeMarkup(profile)}" name="${escapeMarkup(name)}"`;
    const message = escapeMarkup(result.message ?? result.reason ?? verdict);
    const detail = escapeMarkup(detailOf(result));
    if (isFailure(result))
      return `${head}><failure type="${verdict}" message="${message}">${detail}</failure></testcase>`;
    if (isSkipped(result)) return `${head}><skipped message="${message}"/></testcase>`;
    return detail === '' ? `${head}/>` : `${head}><system-out>${verdict}: ${detail}</system-out></testcase>`;
  }

  const suites = [...new Set(results.map(({ profile }) => profile))].flatMap((profile) => {
    const own = results.filter((result) => result.profile === profile);
    return [
      `  <testsuite name="${escapeMarkup(profile)}" ${counts(own)} skipped="${own.filter(isSkipped).length}">`,
      ...own.map(testCase),
      '  </testsuite>',
    ];
  });
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites name="ackspec" ${counts(results)}>`,
    ...suites,
    '</testsuites>',
    '',
  ].join('\n');
}
