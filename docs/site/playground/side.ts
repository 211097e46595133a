/// <reference lib="dom" />
import { findingsHtml, tallyHtml } from '../../../cli/report/html/verdicts.js';
import { type Recording, record } from '../../../properties/search/replay.js';
import { machines } from '../../examples/quick-answer.js';
import { addressInSite } from '../clause-address.js';
import { attempt, find } from './dom.js';
import { countsOf, type Flight, flightsOf } from './flights.js';
import { ladderSvg } from './ladder.js';

/** The manual's example of a machine of one's own. It has a flaw, which no machine of the catalogue has. */
const extension = { machines };

/** One of the two profiles, with its ladder and its verdicts. */
export class Side {
  readonly profile: HTMLInputElement;
  readonly choice: HTMLInputElement;
  readonly packets: HTMLElement;
  recording: Recording | undefined;
  flights: readonly Flight[] = [];

  constructor(readonly element: HTMLElement) {
    this.profile = find('input', element);
    this.choice = find('[name=inspected]', element);
    this.packets = find('.packets', element);
  }

  /** Runs a scenario. With none, or if the profile is refused, nothing of the last run stays. */
  show(text: string | undefined, profile?: string): void {
    const { element, packets } = this;
    const { scrollTop } = packets;
    const run = attempt(element, () =>
      text === undefined ? undefined : record(text, { profile, extension }),
    );
    this.recording = run;
    this.flights = run ? flightsOf(run) : [];
    find('.verdicts', element).innerHTML = run ? tallyHtml(run) + findingsHtml(run, addressInSite) : '';
    find('.counts', element).textContent = run ? countsOf(run, this.flights) : '';
    packets.innerHTML = run ? ladderSvg(run, this.flights) : '';
    packets.scrollTop = scrollTop;
  }

  /** Marks the rows that hold these events of the trace, and no others. */
  mark(first: number, last: number): void {
    for (const row of Array.from(this.packets.querySelectorAll<SVGElement>('.row')))
      row.classList.toggle('current', Number(row.dataset.first) <= last && Number(row.dataset.last) >= first);
  }

  /** Scrolls the ladder, and not the page, if the marked rows are out of sight. */
  revealMark(): void {
    const frame = this.packets.getBoundingClientRect();
    const rows = Array.from(this.packets.querySelectorAll('.current'), (row) => row.getBoundingClientRect());
    const [row] = rows;
    if (row && !rows.some(({ top, bottom }) => top >= frame.top && bottom <= frame.bottom))
      this.packets.scrollTop += row.top - frame.top - frame.height / 3;
  }
}
