import { study } from '../../properties/performance/study.js';
import { InputError } from '../../spec/errors.js';
import { withSetting } from '../../spec/experiment/plan.js';
import { sweepsOf } from '../../spec/experiment/sweep.js';
import { moduleUrl } from '../files.js';
import type { JudgingFlags } from '../options.js';
import { conclude } from '../report/output.js';
import { studyText } from '../report/simulation.js';
import { experimentIn } from './experiment-file.js';

/** `replay` of a performance counterexample. An experiment that names no property is held to the invariants. */
export async function replayExperiment(
  file: string,
  text: string,
  flags: JudgingFlags & {
    readonly load?: string;
    readonly profile?: string | undefined;
    readonly runtime?: string | undefined;
  },
): Promise<void> {
  const { load, profile, strict } = flags;
  if (flags.runtime === 'xstate')
    throw new InputError('--runtime xstate takes a scenario, and this is an experiment');
  const written = experimentIn(file, text);
  if (profile !== undefined && sweepsOf(written).some(({ parameter }) => parameter === 'flows.0.profile'))
    throw new InputError('--profile changes nothing, as the sweep sets the profile');
  const experiment = profile === undefined ? written : withSetting(written, 'flows.0.profile', profile);
  const extension = load === undefined ? undefined : moduleUrl(load);
  const outcome = await study(experiment, { invariants: written.property === undefined, extension, strict });
  const report = { ...outcome, scenarios: outcome.seeds, events: Math.round(outcome.packetsSent) };
  conclude(report, report.results, flags, () =>
    studyText(report, load === undefined ? [] : ['--load', load]),
  );
}
