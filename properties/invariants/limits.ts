import { isWithin, type Limit } from '../../spec/limit.js';
import type { Finding } from './property.js';

/** The declared limit whose own mechanism brought a finding about. Without one, it is a violation. */
export function limitOf(
  { property, kind, cause, recent }: Finding,
  limits: readonly Limit[],
): Limit | undefined {
  return limits.find(
    (limit) =>
      limit.property === property &&
      limit.kind === kind &&
      (limit.cause ?? cause) === cause &&
      isWithin(limit, recent),
  );
}
