import { type Recording, type ReplayOptions, record } from '../../properties/search/replay.js';
import { escapeMarkup } from '../../spec/markup.js';
import { formatScenario } from '../../spec/scenario/format.js';
import { traceToPcap } from '../../spec/wire/trace-to-pcap.js';
import { runHtml } from './html/run.js';
import { startStepper } from './html/stepper.js';
import { PAGE_STYLE, RUN_STYLE } from './html/style.js';
import { findingsHtml, tallyHtml } from './html/verdicts.js';
import { replayText } from './replay.js';

export async function htmlOf(recording: Recording): Promise<string> {
  const { scenario, profile } = recording;
  const title = escapeMarkup(scenario.name || `A run of ${profile.id}`);
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width,initial-scale=1">
<link rel="icon" href="data:,">
<title>${title}</title>
<style>${PAGE_STYLE}${RUN_STYLE}</style>
<h1>${title}</h1>
${tallyHtml(recording)}
${findingsHtml(recording)}
${await runHtml(recording)}
<h2>Scenario</h2>
<pre>${escapeMarkup(formatScenario(scenario))}</pre>
<script>(${startStepper})(document.querySelector('.run'))</script>
</html>
`;
}

export function pcapOf({ trace, scenario }: Recording): Uint8Array {
  return traceToPcap(trace, { rttUs: scenario.rttUs });
}

/** Runs scenario text, and gives the dialogue that `replay` prints. */
export function replayDialogue(text: string, options: ReplayOptions = {}): string {
  return replayText(record(text, options));
}

/** Runs scenario text, and gives one self-contained page: verdicts, a plot, and a stepper over the diagrams. */
export async function replayHtml(text: string, options: ReplayOptions = {}): Promise<string> {
  return htmlOf(record(text, options));
}

/** Runs scenario text, and gives the pcap file that a capture at the sender would hold. */
export function replayPcap(text: string, options: ReplayOptions = {}): Uint8Array {
  return pcapOf(record(text, options));
}
