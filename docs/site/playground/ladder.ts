import { secondsText } from '../../../cli/report/numbers.js';
import type { Recording } from '../../../properties/search/replay.js';
import type { TraceEvent } from '../../../spec/trace.js';
import type { Flight } from './flights.js';

const SENDER_X = 138;
const RECEIVER_X = 220;
const LEAST_WIDTH = 310;
const LETTER_WIDTH = 5.9;
const TOP = 34;
const ROW = 17;
/** A longer run is drawn up to here. */
const MOST_ROWS = 2000;

/** The row of each event. Rows keep the order of events, not their distance, so that a timeout costs no room. */
function rowsOf(trace: readonly TraceEvent[]): number[] {
  let row = 0;
  let isTaken = true;
  return trace.map((event) => {
    const isArrival = event.type === 'ack' || (event.type === 'fate' && event.fate === 'delivered');
    const isDeparture = event.type === 'send' || event.type === 'reply';
    const isLocal = event.type === 'timer' || event.type === 'write';
    if (isArrival || isLocal || (isDeparture && isTaken)) row++;
    if (isArrival || isLocal || isDeparture) isTaken = !isArrival;
    return row;
  });
}

function flightSvg(flight: Flight, index: number, yOf: (eventIndex: number) => number): string {
  const { target, number, copy, label, rules, left, arrived } = flight;
  const isData = target === 'segment';
  const [from, to] = isData ? [SENDER_X, RECEIVER_X] : [RECEIVER_X, SENDER_X];
  const y = yOf(left);
  const way =
    arrived === undefined
      ? `M${from} ${y}L${from + (to - from) / 3} ${y + 6}m-4 -4l8 8m0 -8l-8 8`
      : `M${from} ${y}L${to} ${yOf(arrived)}`;
  const kinds = [target, copy > 1 ? 'again' : '', rules.length > 0 ? 'struck' : ''].join(' ');
  const name = isData ? label : `ack ${number}`;
  const fates = rules.map(({ action }) => `, ${action}`).join('');
  return `<g class="${kinds}" data-flight="${index}" role="button" tabindex="0" aria-label="${name}"><title>${name}${fates}</title>
<path class="reach" d="${way}"/><path d="${way}"/>
<text x="${isData ? from - 6 : from + 6}" y="${y + 4}" text-anchor="${isData ? 'end' : 'start'}">${label}</text></g>`;
}

/** The time of what reaches the sender, and in words what is no packet. */
function inputSvg(event: TraceEvent, y: number): string {
  if (!['open', 'write', 'ack', 'timer'].includes(event.type)) return '';
  const time = `<text class="time" x="4" y="${y + 4}">${secondsText(event.timeUs)}</text>`;
  if (event.type === 'ack') return time;
  const words =
    event.type === 'write' ? `write ${event.bytes}` : event.type === 'timer' ? 'timer fires' : 'open';
  return `${time}<text class="${event.type}" x="${SENDER_X - 6}" y="${y + 4}" text-anchor="end">${words}</text>`;
}

/** A run as a ladder between sender and receiver. Each packet is a button, and each row knows its events. */
export function ladderSvg({ trace, findings }: Recording, flights: readonly Flight[]): string {
  const rows = rowsOf(trace);
  const shown = rows.filter((row) => row <= MOST_ROWS);
  const drawn = flights.filter(({ left }) => left < shown.length);
  const yOf = (eventIndex: number): number => TOP + ROW * (rows[eventIndex] ?? rows.at(-1) ?? 0);
  const height = yOf(shown.length - 1) + ROW;
  const letters = drawn.map(({ target, label }) => (target === 'ack' ? label.length : 0));
  const width = Math.max(LEAST_WIDTH, RECEIVER_X + 6 + LETTER_WIDTH * Math.max(...letters));
  const band = (eventIndex: number): string =>
    `y="${yOf(eventIndex) - ROW / 2}" width="${width}" height="${ROW}"`;
  const firsts = [...shown.keys()].filter((index) => shown[index] !== shown[index - 1]);
  const bands = firsts.map(
    (first, row) =>
      `<rect class="row" data-first="${first}" data-last="${(firsts[row + 1] ?? shown.length) - 1}" ${band(first)}/>`,
  );
  const failures = findings.map(({ eventIndex }) => `<rect class="failure" ${band(eventIndex)}/>`);
  const inputs = trace.slice(0, shown.length).map((event, index) => inputSvg(event, yOf(index)));
  const cut = shown.length < rows.length ? ' (the start only)' : '';
  return `<svg class="ladder" viewBox="0 0 ${width} ${height}">${bands.join('')}${failures.join('')}
<text class="time" x="4" y="14">time (s)</text>
<text x="${SENDER_X}" y="14" text-anchor="middle">sender${cut}</text><text x="${RECEIVER_X}" y="14" text-anchor="middle">receiver</text>
<path class="ends" d="M${SENDER_X} 20V${height}M${RECEIVER_X} 20V${height}"/>
${inputs.join('')}${drawn.map((flight, index) => flightSvg(flight, index, yOf)).join('')}</svg>`;
}
