import type { Write } from './scenario.js';

/** Equal writes at equal intervals: `write 500 at 1s every 20ms times 40`. A lone write is a series of one. */
export interface Series extends Write {
  readonly everyUs: number;
  readonly times: number;
}

/** Fewer writes than this are clearer on lines of their own. */
const SHORTEST_SERIES = 5;

export function writesOf({ bytes, atUs, everyUs, times }: Series): Write[] {
  return Array.from({ length: times }, (_, index) => ({ bytes, atUs: atUs + index * everyUs }));
}

export function seriesOf(writes: readonly Write[]): Series[] {
  const all: Series[] = [];
  for (let at = 0; at < writes.length; ) {
    const { bytes, atUs } = writes[at] as Write;
    const everyUs = (writes[at + 1]?.atUs ?? atUs) - atUs;
    let times = 1;
    const goesOn = (next?: Write): boolean => next?.bytes === bytes && next.atUs === atUs + times * everyUs;
    while (everyUs > 0 && goesOn(writes[at + times])) times++;
    if (times < SHORTEST_SERIES) times = 1;
    all.push({ bytes, atUs, everyUs, times });
    at += times;
  }
  return all;
}
