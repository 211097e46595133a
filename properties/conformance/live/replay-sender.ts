import { resolveProfile } from '../../../models/profile.js';
import { at } from '../../../spec/errors.js';
import type { Report } from '../../../spec/result.js';
import type { Recording } from '../../search/replay.js';
import { liveScenario } from './live-scenario.js';
import { runJob } from './target.js';
import { rulesOf, type SenderOptions } from './test-sender.js';

/** Plays one scenario against someone else's sender, and keeps its trace. `place` is where the text is from. */
export async function recordSender(
  text: string,
  options: SenderOptions,
  place = 'the scenario',
): Promise<Recording> {
  const { rules } = rulesOf(options);
  const scenario = at(place, () => liveScenario(text, rules.role));
  const { profile: id, ...played } = await runJob(options, 'play', { ...rules, scenario });
  // Its machines are not ours, so there are no states to show.
  return {
    ...played,
    scenario,
    profile: { ...resolveProfile(scenario.profile), id, parts: [], named: [] },
    moves: [],
  };
}

/** Runs scenario text once against someone else's sender, and gives each property a verdict. */
export async function replaySender(text: string, options: SenderOptions): Promise<Report> {
  return (await recordSender(text, options)).report;
}
