import { secondsText } from '../../../cli/report/numbers.js';
import type { Recording } from '../../../properties/search/replay.js';
import { escapeMarkup } from '../../../spec/markup.js';
import type { TraceEvent } from '../../../spec/trace.js';
import type { Flight } from './flights.js';

const SENDER_X = 180;
const RECEIVER_X = 330;
const WIDTH = 440;
const TOP = 34;
const ROW = 17;
/** A longer run is drawn up to here. */
const MOST_ROWS = 600;

/** The row of each event. Rows keep the order of events, not their distance, so that a timeout costs no room. */
function rowsOf(trace: readonly TraceEvent[]): number[] {
  let row = 0;
  let isTaken = false;
  return trace.map((event) => {
    const isArrival = event.type === 'ack' || (event.type === 'fate' && event.fate === 'delivered');
    const isDeparture = event.type === 'send' || event.type === 'reply' || event.type === 'timer';
    if (isArrival || (isDeparture && isTaken)) row++;
    if (isArrival || isDeparture) isTaken = isDeparture;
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

/** A run as a ladder between sender and receiver, with a button for each packet. */
export function ladderSvg({ trace, findings }: Recording, flights: readonly Flight[]): string {
  const rows = rowsOf(trace);
  const yOf = (eventIndex: number): number => TOP + ROW * (rows[eventIndex] ?? rows.at(-1) ?? 0);
  const isShown = (eventIndex: number): boolean => (rows[eventIndex] as number) <= MOST_ROWS;
  const height = Math.min(yOf(trace.length), TOP + ROW * MOST_ROWS) + ROW;
  const times = new Map<number, string>();
  const timers = trace.flatMap(({ type, timeUs }, index) => {
    if (isShown(index) && ['write', 'ack', 'timer'].includes(type))
      times.set(yOf(index), secondsText(timeUs));
    const mark = `<text class="timer" x="${SENDER_X - 6}" y="${yOf(index) + 4}" text-anchor="end">timer fires</text>`;
    return type === 'timer' && isShown(index) ? [mark] : [];
  });
  const failures = findings.map(
    ({ eventIndex, property }) =>
      `<rect class="failure" y="${yOf(eventIndex) - ROW / 2}" width="${WIDTH}" height="${ROW}"><title>${escapeMarkup(property)}</title></rect>`,
  );
  const cut = isShown(trace.length - 1) ? '' : ' (the start of the run)';
  return `<svg class="ladder" viewBox="0 0 ${WIDTH} ${height}">${failures.join('')}
<text class="time" x="4" y="14">time (s)</text>
<text x="${SENDER_X}" y="14" text-anchor="middle">sender${cut}</text><text x="${RECEIVER_X}" y="14" text-anchor="middle">receiver</text>
<path class="ends" d="M${SENDER_X} 20V${height}M${RECEIVER_X} 20V${height}"/>
${[...times].map(([y, time]) => `<text class="time" x="4" y="${y + 4}">${time}</text>`).join('')}${timers.join('')}
${flights.map((flight, index) => (isShown(flight.left) ? flightSvg(flight, index, yOf) : '')).join('')}</svg>`;
}
