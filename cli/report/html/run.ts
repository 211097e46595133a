import { figureOf, labelsOf } from '../../../models/diagram/figure.js';
import { wordsOf } from '../../../models/diagram/words.js';
import { chartOf, type Transition } from '../../../models/machine/chart.js';
import type { Machine } from '../../../models/machine/definition.js';
import { hostOf } from '../../../models/machine-groups.js';
import type { Recording } from '../../../properties/search/replay.js';
import { escapeMarkup } from '../../../spec/markup.js';
import { plotTimeSequence, timeScaleOf } from '../../plot/time-sequence.js';
import { secondsText } from '../numbers.js';
import { addressInSource, type ClauseAddress, clauseHtml, pictureOf } from './citations.js';
import { type Step, stepsOf } from './steps.js';

/** A browser is slow with a longer table. A longer run shows this many steps, around its first failure. */
const MOST_STEPS = 5000;

/** How a page shows a run. */
export interface RunOptions {
  /** The machine whose diagram it opens on. */
  readonly shownId?: string | undefined;
  readonly addressOf?: ClauseAddress;
}

/** The state that a machine is in once it has taken a transition. */
function stateAfter(machine: Machine, transition: number, before: number): number {
  const { states, transitions } = chartOf(machine.statechart);
  const target = transitions[transition]?.target ?? null;
  return target === null ? before : states.findIndex(({ name }) => name === target);
}

/** A diagram, and its transitions in words for the stepper to copy. */
async function machineHtml(machine: Machine, stateBefore: number, addressOf: ClauseAddress): Promise<string> {
  const { transitions, states } = chartOf(machine.statechart);
  const items = labelsOf(machine).map(({ index, trigger, guard, actions }) => {
    const { target, clauses } = transitions[index] as Transition;
    const words = `${trigger.replace(/^\d+\. ?/, '')} ${guard} ${actions}${target === null ? '' : ` → ${wordsOf(target)}`}`;
    const to = target === null ? '' : ` data-target="${states.findIndex(({ name }) => name === target)}"`;
    const cited = clauses.map((clause) => `<small>${clauseHtml(clause, addressOf)}</small>`);
    return `<li${to}><b>${escapeMarkup(words)}</b> ${cited.join('')}</li>`;
  });
  const far = hostOf(machine.role) === 'sender' ? '' : ' data-far';
  return `<div class="machine" data-start="${stateBefore}"${far} hidden>
<template>${items.join('')}</template>${await pictureOf(machine, addressOf)}</div>`;
}

function stepHtml(step: Step, ids: readonly string[], x: number): string {
  const { eventIndex, timeUs, isAtReceiver, lines, moves, findings } = step;
  const said = lines.map(
    ({ text, notes }) => escapeMarkup(text) + notes.map((note) => ` <i>${escapeMarkup(note)}</i>`).join(''),
  );
  const failures = findings.map(({ property }) => `<strong>!! ${escapeMarkup(property)}</strong>`);
  const isQuiet = isAtReceiver && findings.length === 0 && lines.every(({ notes }) => notes.length === 0);
  const kind = findings.length > 0 ? 'failed' : isQuiet ? 'far' : 'near';
  const taken = moves.map(({ machine, transition }) => [ids.indexOf(machine), transition]);
  const cells = [secondsText(timeUs), [...said, ...failures].join('\n'), ...(lines[0]?.window ?? ['', ''])];
  return `<tr class="${kind}" data-event="${eventIndex}" data-x="${x}" data-moves="${JSON.stringify(taken)}"><td>${cells.join('<td>')}</tr>`;
}

function plotHtml({ trace, findings, profile }: Recording): string {
  const marks = findings.map(({ timeUs, property }) => ({ timeUs, label: property }));
  const plot = plotTimeSequence(trace, { title: `Time-sequence plot of ${profile.id}`, marks });
  return `<div class="plot">${plot.replace(/<\/svg>$/, '<line class="cursor" y1="30" y2="93%"/></svg>')}</div>`;
}

/** A run to step through, for `startStepper` to bring to life. */
export async function runHtml(
  recording: Recording,
  { shownId, addressOf = addressInSource }: RunOptions = {},
): Promise<string> {
  const { profile, trace, scenario } = recording;
  const machines = profile.parts.map(({ machine }) => machine);
  const ids = machines.map(({ id }) => id);
  const shown =
    ids.find((id) => id === shownId) ?? (scenario.sends.length > 0 ? 'receiver' : profile.named[0]);
  const all = stepsOf(recording);
  const failedAt = all.findIndex(({ findings }) => findings.length > 0);
  const first = Math.max(0, Math.min(failedAt - MOST_STEPS / 2, all.length - MOST_STEPS));
  const steps = all.slice(first, first + MOST_STEPS);
  const skipped = all.slice(0, first).flatMap(({ moves }) => moves);
  const diagrams = machines.map((machine) => {
    const own = skipped.filter((move) => move.machine === machine.id);
    const start = own.reduce(
      (state, move) => stateAfter(machine, move.transition, state),
      figureOf(machine).initial,
    );
    return machineHtml(machine, start, addressOf);
  });
  const xOf = timeScaleOf(trace);
  const options = ids.map((id) => `<option${id === shown ? ' selected' : ''}>${escapeMarkup(id)}</option>`);
  const cut = `<caption>Steps ${first + 1} to ${first + steps.length} of ${all.length}</caption>`;
  return `<div class="run" tabindex="0"><div class="controls">
<button data-go="back">Back</button><button data-go="step">Step</button><button data-go="change">Next state</button>
${failedAt < 0 ? '' : '<button data-go="failure">Failure</button>'}
<label>Machine <select>${options.join('')}</select></label>
</div><div class="panes">
<div class="steps"><table>${steps.length < all.length ? cut : ''}<thead><tr><th>time<th>event<th>cwnd<th>ssthresh<tbody>
${steps.map((step) => stepHtml(step, ids, xOf(step.timeUs))).join('\n')}
</table></div>
<ul class="taken" aria-live="polite"></ul>
<div class="machines">${(await Promise.all(diagrams)).join('\n')}</div>
${plotHtml(recording)}
</div></div>`;
}
