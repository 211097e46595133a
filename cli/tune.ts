// A library may not set V8's flags, but a command may.
import { getHeapStatistics, setFlagsFromString } from 'node:v8';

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

const LEAST_GARBAGE_BYTES = 64 * 2 ** 20;
const LEAST_GARBAGE_PERCENT = 40;
const LOOK_MS = 100;

/**
 * V8 lets garbage pile up to three times what is live, which on a long capture is most of the memory. A low share
 * alone would have it collect a small heap so often that a short run takes a tenth longer.
 */
export function tuneForMemory(): void {
  setInterval(() => {
    const percent = Math.round((100 * LEAST_GARBAGE_BYTES) / getHeapStatistics().used_heap_size);
    setFlagsFromString(`--heap-growing-percent=${Math.max(percent, LEAST_GARBAGE_PERCENT)}`);
  }, LOOK_MS).unref();
}
