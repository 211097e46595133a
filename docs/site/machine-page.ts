import { clausesOf, pictureOf } from '../../cli/report/html/citations.js';
import { runHtml } from '../../cli/report/html/run.js';
import { labelsOf } from '../../models/diagram/figure.js';
import { sourceIdOf, wordsOf } from '../../models/diagram/words.js';
import { chartOf, type Transition } from '../../models/machine/chart.js';
import type { Machine } from '../../models/machine/definition.js';
import { resolveProfile } from '../../models/profile.js';
import { SOURCES } from '../../spec/clauses/index.js';
import { escapeMarkup } from '../../spec/markup.js';
import { formatScenario } from '../../spec/scenario/format.js';
import type { Scenario } from '../../spec/scenario/scenario.js';
import { blocks, code, codeBlock, markdownTable, prose } from '../generate/markdown.js';
import { clauseAddress, linkTo, linkToMachine, SITE } from './link-to.js';
import { claimsSection } from './machine-claims.js';
import { guaranteesSection } from './machine-guarantees.js';
import type { Page } from './manual.js';
import { fragmentOf } from './playground/address.js';
import { keptScenarios, workedRun } from './worked-run.js';

const DIAGRAM = '<!-- diagram -->';
const RUN = '<!-- run -->';

function factsOf(machine: Machine): string {
  const { parts, needs } = resolveProfile(machine.id);
  const beside = parts.map((part) => part.machine.id).filter((id) => id !== machine.id);
  const cited = clausesOf(machine).map(sourceIdOf);
  const count = (id: string): number => cited.filter((each) => each === id).length;
  const sources = SOURCES.filter(({ id }) => count(id) > 0).sort((a, b) => count(b.id) - count(a.id));
  return Object.entries({
    Role: [machine.role],
    Follows: sources.map(({ id, title }) => linkTo(`clauses/${id}.md`, prose(title))),
    'Runs beside': [beside.map((id) => linkToMachine(id)).join(', ')],
    'The peer must offer': needs,
    'Clashes with': Object.entries(machine.clashes ?? {}).map(([id, why]) => `${code(id)}: ${prose(why)}`),
  })
    .filter(([, facts]) => facts.length > 0)
    .map(([name, facts]) => `- **${name}:** ${facts.join('; ')}`)
    .join('\n');
}

function variablesSection({
  id,
  statechart,
  variables = {},
  parameters = {},
  choices = {},
}: Machine): string {
  const kept = Object.keys(chartOf(statechart).context).map((name) => [
    code(name),
    prose(variables[name] ?? ''),
  ]);
  const settings = Object.entries(parameters).map(([name, value]) => [
    code(`${id}[${name}=…]`),
    code(value) + (choices[name]?.map((each) => (each === value ? '' : `, or ${code(each)}`)).join('') ?? ''),
  ]);
  return blocks(
    '## Variables',
    kept.length === 0 ? 'It keeps nothing but its state.' : markdownTable(['variable', 'means'], kept),
    settings.length === 0 ? '' : markdownTable(['parameter', 'default'], settings),
  );
}

function transitionsSection(machine: Machine): string {
  const { states, parents, transitions } = chartOf(machine.statechart);
  const labels = labelsOf(machine);
  const tables = [...new Set(transitions.map(({ source }) => source))].flatMap((state) => {
    const rows = labels.flatMap(({ index, trigger, guard, actions }) => {
      const { source, target, clauses } = transitions[index] as Transition;
      const outcome = [
        prose(actions.slice(2)),
        target === null ? '' : `→\u00a0**${prose(wordsOf(target))}**`,
      ];
      const cited = clauses.map(({ id, level, text }) => `${code(id)} (${level}) ${prose(text)}`);
      const row = [prose(`${trigger} ${guard}`.trim() || 'at once'), outcome.join(' '), cited.join('<br>')];
      return source === state ? [row] : [];
    });
    const head = state === null ? 'any state' : wordsOf(state);
    const about =
      [...states, ...parents].find(({ name }) => name === state)?.description ??
      'These apply in every state that has no transition of its own for the event.';
    return [`### ${prose(head)}`, prose(about), markdownTable(['on', 'does', 'clauses, in our words'], rows)];
  });
  const readings = clausesOf(machine).flatMap(({ id, reading }) =>
    reading === undefined ? [] : [`- ${code(id)}: ${prose(reading)}`],
  );
  const chosen = [
    '## Readings',
    'Where the source is ambiguous or wrong, this is what the machine does:',
    readings.join('\n'),
  ];
  const about =
    'The wording of each clause is our paraphrase. Its id leads to the clause, and from there to the source.';
  return blocks('## Transitions', about, ...tables, ...(readings.length === 0 ? [] : chosen));
}

function playgroundLink(scenario: Scenario, words: string): string {
  const isSctp = resolveProfile(scenario.profile).laws.transport === 'sctp';
  const other = (isSctp ? ['sctp', 'sctp-eifel'] : ['newreno', 'sack-recovery']).find(
    (id) => id !== scenario.profile,
  ) as string;
  const address = `${SITE}playground.html#${fragmentOf({ text: formatScenario(scenario), other })}`;
  return `<a href="${escapeMarkup(address)}">${escapeMarkup(words)}</a>`;
}

/** A machine's diagram. It shrinks to fit the page, until the reader asks for its full size. */
export async function figureHtml(machine: Machine): Promise<string> {
  const picture = await pictureOf(machine, clauseAddress);
  return `<div class="figure"><label><input type="checkbox"> Full size</label><div>${picture}</div></div>`;
}

/** All that the catalogue says of a machine, with its diagram and a run to step through. */
export async function machinePage(machine: Machine): Promise<Page> {
  const { id, summary } = machine;
  const run = workedRun(machine);
  const others = keptScenarios(machine).filter(({ name }) => name !== run.scenario.name);
  const links = [
    playgroundLink(run.scenario, 'this run'),
    ...others.map((scenario) => playgroundLink(scenario, scenario.name)),
  ];
  return {
    path: `docs/machines/${id}.md`,
    title: id,
    markdown: blocks(
      `# ${id}`,
      '<!-- Generated by `npm run docs` from the machine. -->',
      prose(summary),
      factsOf(machine),
      '## Diagram',
      DIAGRAM,
      'A label reads _event \\[guard\\] / actions_. Numbered transitions are tried in that order, and those ' +
        'inside a box stay in it. A square box is a choice, which is left at once. Each § leads to its clause.',
      '## A worked run',
      codeBlock('text', formatScenario(run.scenario)),
      RUN,
      variablesSection(machine),
      transitionsSection(machine),
      guaranteesSection(machine),
      claimsSection(machine),
    ),
    inserts: {
      [DIAGRAM]: await figureHtml(machine),
      [RUN]: `${await runHtml(run, { shownId: id, addressOf: clauseAddress })}<p>Open in the playground:</p><ul><li>${links.join('<li>')}</ul>`,
    },
  };
}
