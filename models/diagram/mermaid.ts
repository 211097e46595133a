import { legalText } from '../../spec/markup.js';
import type { Figure, Label } from './figure.js';

/** Mermaid's own entities, for every character that could end a label or start markup. */
function text(words: string): string {
  return legalText(words).replace(
    /[^\p{L}\p{N} .,/§[\]()+'-]/gu,
    (character) => `#${character.codePointAt(0)};`,
  );
}

function labelText({ trigger, guard, actions, clauses }: Label, separator: string): string {
  return [`${trigger} ${guard}`.trim(), actions, clauses.join(', ')]
    .filter((part) => part !== '')
    .map(text)
    .join(separator);
}

/** The boxes within one. Mermaid gives a composite state no text, so what its states share has a box of its own. */
function nestedLines(boxes: Figure['boxes'], within: number | undefined, prefix: string): string[] {
  return boxes.flatMap(({ title, doings, labels, parent, initial }, index) => {
    if (parent !== within) return [];
    const own = [...[title, ...doings].map(text), ...labels.map((label) => labelText(label, ' '))].map(
      (line) => `${prefix}s${index} : ${line}`,
    );
    if (initial === undefined) return own;
    const inner = [...own, ...nestedLines(boxes, index, prefix), `[*] --> ${prefix}s${initial}`];
    return [`state "${text(title)}" as ${prefix}p${index} {`, ...inner.map((line) => `  ${line}`), '}'];
  });
}

function figureLines({ initial, boxes, arrows }: Figure, prefix: string): string[] {
  return [
    ...nestedLines(boxes, undefined, prefix),
    `[*] --> ${prefix}s${initial}`,
    ...arrows.map(
      ({ from, to, labels }) =>
        `${prefix}s${from} --> ${prefix}s${to} : ${labels.map((label) => labelText(label, '<br>')).join('<br>')}`,
    ),
  ];
}

/** A Mermaid state diagram. Several figures are a composite state each. */
export function mermaidOf(figures: readonly Figure[]): string {
  const body = figures.flatMap((figure, index) =>
    figures.length === 1
      ? figureLines(figure, '')
      : [
          `state "${text(figure.id)}" as m${index} {`,
          ...figureLines(figure, `m${index}`).map((line) => `  ${line}`),
          '}',
        ],
  );
  return ['stateDiagram-v2', ...body.map((line) => `  ${line}`), ''].join('\n');
}
