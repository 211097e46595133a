// The only place that runs fast-check. A host project may share our copy of it, and `fc.configureGlobal` there
// would cut our runs short, add hooks to them, or change what a seed draws.
import fc from 'fast-check';

function withoutGlobalSettings<Result>(use: () => Result): Result {
  const theirs = fc.readConfigureGlobal();
  fc.resetConfigureGlobal();
  try {
    return use();
  } finally {
    fc.configureGlobal(theirs);
  }
}

/** `fc.check`. The arbitrary is made here, since an array reads its size from the settings when it is made. */
export function falsify<Drawn>(
  arbitrary: () => fc.Arbitrary<Drawn>,
  holds: (drawn: Drawn) => boolean,
  parameters: fc.Parameters<[Drawn]>,
): fc.RunDetails<[Drawn]> {
  return withoutGlobalSettings(() => fc.check(fc.property(arbitrary(), holds), parameters));
}

/** `fc.sample`. */
export function sample<Drawn>(
  arbitrary: () => fc.Arbitrary<Drawn>,
  parameters: fc.Parameters<Drawn>,
): Drawn[] {
  return withoutGlobalSettings(() => fc.sample(arbitrary(), parameters));
}
