import type { Machine } from '../../models/machine/definition.js';
import { limitsOf } from '../../models/profile.js';
import { subjectOf } from '../../properties/search/trial.js';
import { clauseOf } from '../../spec/clauses/index.js';
import { ANY_FAULT, type Limit } from '../../spec/limit.js';
import { blocks, code, markdownTable, prose } from '../generate/markdown.js';
import { linkTo, linkToMachine } from './link-to.js';

function faultsOf({ network, alongside = [] }: Limit): string {
  const telling = network.filter((needed) => [needed].flat().length < ANY_FAULT.length);
  const faults = telling.map((needed) => {
    const choices = [needed].flat().map(code).join(' or ');
    return typeof needed === 'string' || telling.length === 1 ? choices : `(${choices})`;
  });
  const company = alongside.length === 0 ? '' : `, beside ${alongside.map(code).join(' and ')}`;
  return (faults.join(' and ') || (network.length > 0 ? 'any fault' : 'no fault')) + company;
}

/** One item for each reason, with all that it breaks. */
function limitItems(limits: readonly Limit[]): string[] {
  const reasonOf = (limit: Limit): string =>
    `${prose(limit.why)} It takes ${faultsOf(limit)}. See ${code(clauseOf(limit.clause).id)}.`;
  return [...new Set(limits.map(reasonOf))].map((reason) => {
    const broken = new Set(
      limits.filter((limit) => reasonOf(limit) === reason).map(({ property }) => property),
    );
    return `- **${[...broken].join(', ')}.** ${reason}`;
  });
}

/** What the profile of a machine's id promises, and where that ends. */
export function guaranteesSection(machine: Machine): string {
  const { profile, properties } = subjectOf(machine.id);
  const declared = profile.parts.map((part) => ({ id: part.machine.id, limits: limitsOf(part) }));
  const rows = properties
    .filter((property) => property.applies?.(profile.laws) !== false)
    .map(({ id, says }) => {
      const isOn = ({ property, alongside = [] }: Limit): boolean =>
        property === id && alongside.every((other) => declared.some((part) => part.id === other));
      const owners = declared.filter(({ limits }) => limits.some(isOn));
      const links = owners.map((owner) => linkToMachine(owner.id, '#limits'));
      return [
        code(id),
        prose(says),
        links.length === 0 ? 'on every network' : `except for the limits of ${links.join(', ')}`,
      ];
    });
  const items = [
    ...limitItems(declared.find(({ id }) => id === machine.id)?.limits ?? []),
    ...Object.entries(machine.performanceLimits ?? {}).map(([id, why]) => `- **${id}.** ${prose(why)}`),
  ];
  return blocks(
    '## Guarantees',
    `${code(`ackspec check ${machine.id}`)} checks these properties. ${linkTo(`guarantees/${machine.id}.md`, 'Its guarantee matrix')} has them network by network, with a counterexample for each limit.`,
    markdownTable(['property', 'says', 'guaranteed'], rows),
    '## Limits',
    items.join('\n') || 'It declares none of its own.',
  );
}
