import { escapeMarkup } from '../../spec/markup.js';
import type { Arrow, Box, Figure, Label } from './figure.js';
import { pack, wrap } from './words.js';

/** Each colour on a light page and on a dark one. */
export const PALETTE = {
  paper: ['#ffffff', '#161b22'],
  ink: ['#1f2328', '#e6edf3'],
  line: ['#6a737d', '#8b949e'],
  note: ['#505860', '#aeb7c2'],
  clause: ['#0b5cad', '#79b8ff'],
  label: ['#f6f7f8', '#1d232c'],
  state: ['#dfebf9', '#24364f'],
  choice: ['#fcf1cf', '#3d351c'],
} as const;

const ARROW_COLUMNS = 24;
const BOX_COLUMNS = 34;
// Graphviz knows the widths of this font's letters, and would guess those of a list of fonts.
const FONT = 'fontname="Helvetica"';

const light = (name: keyof typeof PALETTE): string => `"${PALETTE[name][0]}"`;
// Graphviz expands escapes such as \N even inside markup.
const text = (words: string): string => escapeMarkup(words).replaceAll('\\', '&#92;&#92;');
const lines = (parts: readonly string[]): string => parts.map((part) => `${part}<br align="left"/>`).join('');
const small = (colour: keyof typeof PALETTE, content: string): string =>
  content && `<font point-size="10" color=${light(colour)}>${content}</font>`;
const table = (rows: readonly string[], paddingPoints: number): string =>
  `<<table border="0" cellspacing="0" cellpadding="${paddingPoints}">${rows.join('')}</table>>`;

function labelRow(label: Label, prefix: string, columns: number): string {
  const { index, trigger, guard, actions, clauses, explanation } = label;
  const bold = trigger === '' ? [] : [`<b>${text(trigger)}</b>`];
  const guardLines = wrap(guard, columns).map(text);
  const fitsOneLine = trigger.length + guard.length < columns || trigger.length < 3;
  const head = fitsOneLine ? [[...bold, ...guardLines.splice(0, 1)].join('&#160;')] : bold;
  const words = [...head, ...guardLines, ...pack(actions.split(/(?<=,) /), columns).map(text)].filter(
    (line) => line !== '',
  );
  const cited = pack(clauses.join(', ').split(/(?<=,) /), columns + 4);
  const content = lines(words) + small('clause', lines(cited.map(text)));
  return `<tr><td align="left" id="${prefix}t${index}" tooltip="${text(explanation)}">${content}</td></tr>`;
}

function boxLine(box: Box, index: number, prefix: string): string {
  const title = box.name === null ? `<i>${text(box.title)}</i>` : `<b>${text(box.title)}</b>`;
  const note = small('note', wrap(box.description.replaceAll('`', ''), BOX_COLUMNS).map(text).join('<br/>'));
  const doings = box.doings
    .flatMap((line) => pack(line.split(/(?<=,) /), BOX_COLUMNS))
    .map(text)
    .join('<br/>');
  const head = [`<font point-size="14">${title}</font>`, note, doings].filter((cell) => cell !== '');
  const rows = [
    ...head.map((cell) => `<tr><td>${cell}</td></tr>`),
    ...(box.labels.length === 0 ? [] : ['<hr/>']),
    ...box.labels.map((label) => labelRow(label, prefix, BOX_COLUMNS)),
  ];
  let look = `style="rounded,filled" fillcolor=${light('state')}`;
  if (box.isChoice) look = `style="filled" fillcolor=${light('choice')}`;
  if (box.name === null || box.initial !== undefined)
    look = `style="rounded,dashed,filled" fillcolor=${light('paper')}`;
  const id = `${prefix}s${index}`;
  return `${id} [id="${id}" ${look} label=${table(rows, 2)}];`;
}

/** The arrows that lead back to a box on the way there. Laid out in reverse, they keep the start on top. */
function returnsOf({ initial, boxes, arrows }: Figure): Set<Arrow> {
  const returns = new Set<Arrow>();
  const seen = new Set<number>();
  function visit(box: number, way: readonly number[]): void {
    if (seen.has(box)) return;
    seen.add(box);
    for (const arrow of arrows.filter(({ from }) => from === box)) {
      if (way.includes(arrow.to)) returns.add(arrow);
      else visit(arrow.to, [...way, box]);
    }
  }
  for (const box of [initial, ...boxes.keys()]) visit(box, boxes[box]?.name === null ? [] : [initial]);
  return returns;
}

const labelId = (labels: readonly Label[], prefix: string): string =>
  `${prefix}a${labels.map(({ index }) => index).join('_')}`;

/** The label is a node on the arrow, so that no line crosses it and it is plain which arrow it belongs to. */
function arrowLines(
  { from, to, labels }: Arrow,
  isReturn: boolean,
  isDashed: boolean,
  prefix: string,
): string[] {
  const id = labelId(labels, prefix);
  const rows = labels.map((label) => labelRow(label, prefix, ARROW_COLUMNS));
  const [upper, lower] = isReturn ? [to, from] : [from, to];
  const look = `id="${id}"${isDashed ? ' style="dashed"' : ''}`;
  return [
    `${id} [style="filled" color=${light('label')} fillcolor=${light('label')} margin="0.03,0" height=0 label=${table(rows, 3)}];`,
    `${prefix}s${upper} -> ${id} [${look} dir=${isReturn ? 'back' : 'none'}];`,
    `${id} -> ${prefix}s${lower} [${look} dir=${isReturn ? 'none' : 'forward'}];`,
  ];
}

/** The boxes within one. A state that holds others is a frame around them, with a box for what they share. */
function nestedLines(figure: Figure, parent: number | undefined, prefix: string): string[] {
  const { boxes, arrows } = figure;
  const isWithin = (box: number | undefined, frame: number): boolean =>
    box !== undefined && (box === frame || isWithin(boxes[box]?.parent, frame));
  return boxes.flatMap((box, index) => {
    if (box.parent !== parent) return [];
    if (box.initial === undefined) return boxLine(box, index, prefix);
    const start = `${prefix}start${index}`;
    const within = [
      `label=""; style=rounded; color=${light('line')};`,
      boxLine(box, index, prefix),
      `${start} [shape=point width=0.1 color=${light('ink')}];`,
      ...nestedLines(figure, index, prefix),
      ...arrows
        .filter(({ from, to }) => isWithin(from, index) && isWithin(to, index))
        .map(({ labels }) => `${labelId(labels, prefix)};`),
      `${start} -> ${prefix}s${box.initial};`,
    ];
    return [`subgraph cluster_${prefix}s${index} {`, ...indented(within), '}'];
  });
}

function figureLines(figure: Figure, prefix: string): string[] {
  const returns = returnsOf(figure);
  return [
    `label=<<font point-size="16"><b>${text(figure.id)}</b></font>&#160;&#160;${small('note', text(`(${figure.caption})`))}>;`,
    `${prefix}start [shape=point width=0.14 color=${light('ink')}];`,
    `${prefix}start -> ${prefix}s${figure.initial};`,
    ...nestedLines(figure, undefined, prefix),
    ...figure.arrows.flatMap((arrow) =>
      arrowLines(arrow, returns.has(arrow), figure.boxes[arrow.from]?.name === null, prefix),
    ),
  ];
}

const indented = (block: readonly string[]): string[] => block.map((line) => `  ${line}`);

/** Graphviz source. Several figures stand in a frame each. */
export function dotOf(figures: readonly Figure[]): string {
  const [only] = figures;
  const framed = figures.flatMap((figure, index) => [
    `subgraph cluster_${index} {`,
    ...indented([`color=${light('line')}; margin=16;`, ...figureLines(figure, `m${index}_`)]),
    '}',
  ]);
  const body = [
    `graph [${FONT} fontcolor=${light('ink')} bgcolor=${light('paper')} labelloc=t labeljust=l pad=0.15 nodesep=0.22 ranksep=0.3];`,
    `node [${FONT} fontsize=12 fontcolor=${light('ink')} color=${light('line')} shape=box margin="0.1,0.05"];`,
    `edge [${FONT} fontsize=12 fontcolor=${light('ink')} color=${light('line')} arrowsize=0.8];`,
    ...(only !== undefined && figures.length === 1 ? figureLines(only, 'm0_') : framed),
  ];
  return ['digraph ackspec {', ...indented(body), '}', ''].join('\n');
}
