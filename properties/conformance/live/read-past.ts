import type { Limit } from '../../../spec/limit.js';
import { type Baseline, isOrdinary, type LiveFinding } from './baseline.js';
import { FAILURES } from './failure.js';

const isMust = ({ clause, limit }: LiveFinding): boolean => clause.level === 'must' && limit === undefined;
const isAlike = (a: Pick<Limit, 'property' | 'kind'>, b: LiveFinding): boolean =>
  a.property === b.property && a.kind === b.kind;

/**
 * The judge stops at a broken `must`, and blames its likeliest reading. So such a run is read again with the known
 * departures as lawful: another reading may need none but those, and a bug may lie beyond them.
 */
export function withKnownLawful<Read extends { readonly findings: readonly LiveFinding[] }>(
  read: (waived: readonly Limit[]) => Read,
  baseline: Baseline,
): Read {
  const plain = read([]);
  const first = plain.findings.find(isMust);
  const endsReading = (finding: LiveFinding): boolean => {
    const departure = baseline.find(finding);
    return isMust(finding) && !(departure && isOrdinary(departure));
  };
  if (first === undefined || (baseline.find(first) && endsReading(first))) return plain;
  for (let waived = baseline.asLimits(); waived.length > 0; ) {
    const lenient = read(waived);
    const isNew = (finding: LiveFinding): boolean => finding.limit === undefined && !baseline.find(finding);
    // A wrong reading may have lived on only because its way of failing is waived for another cause.
    const suspect = lenient.findings.find(
      (finding) =>
        isNew(finding) && !isAlike(first, finding) && waived.some((limit) => isAlike(limit, finding)),
    );
    if (suspect !== undefined) {
      waived = waived.filter((limit) => !isAlike(limit, suspect));
      continue;
    }
    const last = lenient.findings.find(endsReading);
    // Where no reading gets further, the likeliest tells the cause best.
    if (last && isNew(last) && (isNew(first) || last.eventIndex <= first.eventIndex)) break;
    const stands = (finding: LiveFinding): boolean =>
      last === undefined ||
      finding === last ||
      finding.eventIndex < last.eventIndex ||
      finding.kind in FAILURES;
    return { ...lenient, findings: lenient.findings.filter(stands) };
  }
  return plain;
}
