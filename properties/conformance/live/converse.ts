import { DEFAULT_SCENARIO, type PeerOption, type Scenario } from '../../../spec/scenario/scenario.js';
import type { Transport } from '../../../spec/sctp.js';
import type { TraceEvent } from '../../../spec/trace.js';
import { type Cut, Dialogue } from './dialogue.js';
import { Failure } from './failure.js';
import { type Line, type Open, PROTOCOL_VERSION, type Reply } from './protocol.js';

/** One scenario, as someone else's stack played it. */
export interface Conversation {
  readonly scenario: Scenario;
  readonly trace: readonly TraceEvent[];
  /** Its answer to `open`, and the options that both ends have. */
  readonly opening: Reply;
  readonly options: readonly PeerOption[];
  readonly showsWindow: boolean;
  /** What is missing from a window that is shown in part. */
  readonly windowLacks: string | null;
  /** Timers that did nothing, which the trace leaves out. */
  readonly ticks: number;
  readonly cut: Cut | null;
  /** What the stack did to end the run. The run is then cut short too. */
  readonly failure: Failure | null;
  readonly isLate: boolean;
  /** What could not be played as the scenario has it. */
  readonly warnings: readonly string[];
}

export function openOf({ mss, seq, window, tsval, tickUs, options }: Scenario): Open {
  const timestamps = options?.includes('timestamps') ?? false;
  return {
    type: 'open',
    now: 0,
    version: PROTOCOL_VERSION,
    mss,
    seq,
    window,
    sack: options?.some((option) => option === 'sack' || option === 'dsack') ?? false,
    timestamps,
    ...(options?.includes('ecn') && { ecn: true }),
    ...(timestamps && { tsval }),
    ...(timestamps && tickUs !== DEFAULT_SCENARIO.tickUs && { tick: tickUs }),
  };
}

export function agreedOptions({ options }: Scenario, opening: Reply): PeerOption[] {
  return (options ?? []).filter((option) =>
    option === 'ecn' ? opening.ecn === true : opening[option === 'timestamps' ? option : 'sack'] !== false,
  );
}

function failureIn(error: unknown): Failure {
  if (error instanceof Failure) return error;
  throw error;
}

/** Plays a scenario against someone else's sender, for at most `untilUs`. */
export async function converse(
  line: Line,
  scenario: Scenario,
  untilUs = Infinity,
  transport: Transport = 'tcp',
): Promise<Conversation> {
  const open = {
    ...openOf(scenario),
    ...(transport === 'sctp' && { message: scenario.messageBytes ?? scenario.mss }),
  };
  const opened = await line.ask(open, scenario.rttUs).catch(failureIn);
  const opening: Reply = opened instanceof Failure ? {} : opened;
  const options = agreedOptions(scenario, opening);
  const window = line.carried?.(scenario.window) ?? scenario.window;
  const dialogue = new Dialogue(
    line,
    { ...scenario, window, mss: opening.mss ?? scenario.mss },
    options,
    transport,
    opening,
  );
  const end = opened instanceof Failure ? opened : await dialogue.run(opening, untilUs).catch(failureIn);
  const failure = end instanceof Failure ? end : null;
  const cut = end instanceof Failure ? dialogue.stop({ cause: end.message, isExcused: true }) : end;
  const { shown, ticks } = dialogue;
  return {
    scenario,
    trace: shown.applyTo(dialogue.trace),
    opening,
    options,
    showsWindow: shown.isShown,
    windowLacks: shown.lack,
    ticks,
    cut,
    failure,
    isLate: line.clock?.isLate() ?? false,
    warnings:
      window === scenario.window
        ? []
        : [`"window ${scenario.window}" was played as ${window}, which the stack's window scale can carry`],
  };
}
