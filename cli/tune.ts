// A library may not set V8's flags, but a command may.
import { setFlagsFromString } from 'node:v8';

/** Hosts and judges meet more than V8's default of four shapes at one call. */
export function tuneForSearch(): void {
  setFlagsFromString('--max-valid-polymorphic-map-count=12');
  setFlagsFromString('--no-allocation-site-pretenuring');
}

/** For work that is over in seconds, a third of which goes to compiling: V8 then makes less code, and less often. */
export function tuneForShortRun(): void {
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=300');
  setFlagsFromString('--no-turbo-loop-peeling');
  setFlagsFromString('--no-allocation-site-pretenuring');
}
