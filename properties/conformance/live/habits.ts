import type { Rule } from '../../../spec/scenario/rules.js';
import { DEFAULT_SCENARIO, type Scenario } from '../../../spec/scenario/scenario.js';
import type { SendEvent } from '../../../spec/trace.js';
import { MILLISECOND_US, SECOND_US } from '../../../spec/units.js';
import type { Latitude } from '../../invariants/latitude.js';
import { PacketReader } from './conditions.js';
import type { Play } from './role.js';

/** What a sender does on a plain path: it may pace, and a slower timer than RFC 6298's is lawful. */
export type Habits = Pick<Latitude, 'baseRtoUs' | 'coarsenessUs' | 'paces'>;

export const UNKNOWN_HABITS: Habits = {
  baseRtoUs: Number.POSITIVE_INFINITY,
  coarsenessUs: SECOND_US,
  paces: false,
};

const { mss, rttUs } = DEFAULT_SCENARIO;
/** They fall on different parts of any tick up to a second. */
const WRITES_AT_MS = [3001, 3213, 3437, 3659, 3883];
const LONGEST_RUN_US = 60 * SECOND_US;

const plain = (bytes: number): Scenario => ({
  ...DEFAULT_SCENARIO,
  options: [],
  writes: [{ bytes, atUs: 0 }],
});

const lose = (first: number, last = first): Rule => ({
  action: 'lose',
  target: 'segment',
  first,
  last,
  copy: 1,
  amount: 0,
});

const MEASURED: Scenario = { ...plain(4 * mss), rttUs: 10 * MILLISECOND_US };

async function dataSent(play: Play, scenario: Scenario): Promise<SendEvent[]> {
  const { trace = [] } = (await play(scenario, LONGEST_RUN_US)) ?? {};
  return trace.filter((event) => event.type === 'send').filter(({ length }) => length > 0);
}

/** How long the sender takes to resend a lone segment that is lost, once it has measured the path with so many. */
async function timeoutUs(play: Play, segments: number, atUs: number): Promise<number> {
  const writes = [...MEASURED.writes, { bytes: 64, atUs }];
  const [first, again] = (await dataSent(play, { ...MEASURED, writes, rules: [lose(segments + 1)] })).slice(
    segments,
  );
  return (again?.timeUs ?? Number.POSITIVE_INFINITY) - (first?.timeUs ?? 0);
}

/** Its timeout on the default path, which the adversary scales its delays to. */
export async function usualRtoUs(play: Play): Promise<number> {
  const { trace = [] } = (await play({ ...plain(20 * mss), rules: [lose(18, 99)] }, LONGEST_RUN_US)) ?? {};
  const sends = trace.filter((event) => event.type === 'send');
  const resentAtUs =
    sends.find(({ seq }, index) => seq <= (sends[index - 1]?.seq ?? -1))?.timeUs ?? Number.NaN;
  const heardAtUs = trace.findLast(({ type, timeUs }) => type === 'ack' && timeUs < resentAtUs)?.timeUs ?? 0;
  return Math.min(Math.max(resentAtUs - heardAtUs || SECOND_US, rttUs), 10 * SECOND_US);
}

export async function habitsOf(play: Play): Promise<Habits> {
  // A short run need not show pacing.
  const reader = new PacketReader();
  (await play(plain(30 * mss), LONGEST_RUN_US))?.trace.forEach(reader.take);
  const { paces } = reader.ledger;
  const { length: segments } = await dataSent(play, MEASURED);
  const timeoutsUs: number[] = [];
  for (const atMs of WRITES_AT_MS) timeoutsUs.push(await timeoutUs(play, segments, atMs * MILLISECOND_US));
  const baseRtoUs = Math.max(...timeoutsUs);
  if (baseRtoUs === Number.POSITIVE_INFINITY) return { ...UNKNOWN_HABITS, paces };
  // Five phases show more than half of a tick.
  return { baseRtoUs, coarsenessUs: 2 * (baseRtoUs - Math.min(...timeoutsUs)) + MILLISECOND_US, paces };
}
