import { escapeMarkup } from '../../spec/markup.js';
import { textOf } from './html-text.js';

/** A cell with this many letters is a phrase, and not a name or a figure. */
const PROSE_LETTERS = 40;
/** One with no more than this is not broken into lines. */
const BRIEF_LETTERS = 10;

function labelled(table: string): string {
  const heads = (table.match(/<th\b.*?<\/th>/gs) ?? []).map(textOf);
  let cells = 0;
  return table.replace(/<td\b(.*?<\/td>)/gs, (cell, rest: string) => {
    const head = heads[cells++ % heads.length] ?? '';
    const letters = textOf(cell).length;
    const kind =
      letters >= PROSE_LETTERS ? ' class="prose"' : letters <= BRIEF_LETTERS ? ' class="brief"' : '';
    return `<td${kind} data-head="${escapeMarkup(head)}"${rest}`;
  });
}

/** Tells each cell its column's head, so that on a narrow screen the style can set a row as a labelled block. */
export function withLabelledTables(html: string): string {
  return html.replace(/<table>.*?<\/table>/gs, labelled);
}
