import { setFlagsFromString } from 'node:v8';

/** Hosts and judges meet more than V8's default of four shapes at one call. A library may not set this, but a command may. */
export function tuneForSearch(): void {
  setFlagsFromString('--max-valid-polymorphic-map-count=12');
}
