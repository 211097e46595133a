import { DEFAULT_SCENARIO, type Scenario } from '../../../spec/scenario/scenario.js';
import type { SendEvent } from '../../../spec/trace.js';
import { MILLISECOND_US, SECOND_US } from '../../../spec/units.js';
import type { Latitude } from '../../invariants/latitude.js';
import { lose } from './ambushes.js';
import { converse } from './converse.js';
import type { Line } from './protocol.js';

/** What a sender does on a plain path: it may pace, and a slower timer than RFC 6298's is lawful. */
export type Habits = Pick<Latitude, 'baseRtoUs' | 'coarsenessUs' | 'paces'>;

export const UNKNOWN_HABITS: Habits = {
  baseRtoUs: Number.POSITIVE_INFINITY,
  coarsenessUs: SECOND_US,
  paces: false,
};

/** They fall on different parts of any tick up to a second. */
const WRITES_AT_MS = [3001, 3213, 3437, 3659, 3883];
const LONGEST_RUN_US = 60 * SECOND_US;

/** How long the sender takes to resend a lone segment that is lost, once it has measured the path. */
async function timeoutUs(line: Line, atUs: number): Promise<number> {
  const { mss } = DEFAULT_SCENARIO;
  const writes = [
    { bytes: 4 * mss, atUs: 0 },
    { bytes: mss / 2, atUs },
  ];
  const scenario: Scenario = {
    ...DEFAULT_SCENARIO,
    rttUs: 10 * MILLISECOND_US,
    options: [],
    writes,
    rules: [lose(5)],
  };
  const { trace } = await converse(line, scenario, LONGEST_RUN_US);
  const [first, again] = trace.filter(
    (event) => event.type === 'send' && event.seq === 4 * mss && event.length > 0,
  );
  return (again?.timeUs ?? Number.POSITIVE_INFINITY) - (first?.timeUs ?? 0);
}

/** Whether new data goes between the ACKs, which a short run need not show. */
async function showsPacing(line: Line): Promise<boolean> {
  const writes = [{ bytes: 30 * DEFAULT_SCENARIO.mss, atUs: 0 }];
  const { trace } = await converse(line, { ...DEFAULT_SCENARIO, options: [], writes }, LONGEST_RUN_US);
  const sends = trace.filter((event) => event.type === 'send');
  const timesUs = trace.filter(({ type }) => type === 'ack' || type === 'write').map(({ timeUs }) => timeUs);
  const isNew = ({ seq, length }: SendEvent, at: number): boolean =>
    length > 0 && sends.findIndex((each) => each.seq === seq && each.length > 0) === at;
  return sends.some((send, at) => isNew(send, at) && !timesUs.includes(send.timeUs));
}

export async function habitsOf(line: Line): Promise<Habits> {
  const paces = await showsPacing(line);
  const timeoutsUs: number[] = [];
  for (const atMs of WRITES_AT_MS) timeoutsUs.push(await timeoutUs(line, atMs * MILLISECOND_US));
  const baseRtoUs = Math.max(...timeoutsUs);
  if (baseRtoUs === Number.POSITIVE_INFINITY) return { ...UNKNOWN_HABITS, paces };
  // Five phases show more than half of a tick.
  return { baseRtoUs, coarsenessUs: 2 * (baseRtoUs - Math.min(...timeoutsUs)) + MILLISECOND_US, paces };
}
