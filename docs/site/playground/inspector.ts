/// <reference lib="dom" />
import { PLOT_WIDTH } from '../../../cli/plot/panel.js';
import { runHtml } from '../../../cli/report/html/run.js';
import { startStepper } from '../../../cli/report/html/stepper.js';
import { addressInSite } from '../clause-address.js';
import { find } from './dom.js';
import type { Side } from './side.js';
import { windowPlotOf } from './window-plot.js';

/** The states, the steps and the window of one side. It keeps that side's ladder at the same step. */
export class Inspector {
  /** Where the current step begins in the trace. */
  eventIndex = 0;
  private pickedId: string | undefined;
  private turn = 0;
  private readonly stepper = find('#stepper');
  private readonly window = find('#window');
  private readonly sequence = find('#sequence');

  constructor() {
    this.stepper.addEventListener('change', () => {
      this.pickedId = find('select', this.stepper).value;
    });
  }

  /** On a narrow screen the plot scrolls, and follows. */
  private moveCursor(x: number): void {
    const { window } = this;
    for (const end of ['x1', 'x2']) window.querySelector('.cursor')?.setAttribute(end, String(x));
    window.scrollLeft = (window.scrollWidth * x) / PLOT_WIDTH - window.clientWidth / 2;
  }

  /** Opens at the step of an event, or with none at the first failure. */
  async show(side: Side, other: Side, eventIndex?: number): Promise<void> {
    const { recording } = side;
    const turn = ++this.turn;
    side.choice.checked = true;
    other.mark(-1, -1);
    if (recording === undefined) {
      for (const part of [this.stepper, this.window, this.sequence]) part.replaceChildren();
      return;
    }
    const html = await runHtml(recording, { shownId: this.pickedId, addressOf: addressInSite });
    if (turn !== this.turn) return;
    const plot = windowPlotOf(recording, other.recording);
    this.window.innerHTML = plot.svg;
    this.stepper.innerHTML = html;
    // A stepper starts at its first failure, and on the way to another step the ladder must not move.
    let isSettled = eventIndex === undefined;
    const goTo = startStepper(find('.run', this.stepper), (first, last) => {
      this.moveCursor(plot.xOf(recording.trace[first]?.timeUs ?? 0));
      this.eventIndex = first;
      side.mark(first, last);
      if (isSettled) side.revealMark();
    });
    this.sequence.replaceChildren(find('.plot', this.stepper));
    if (eventIndex !== undefined) goTo(eventIndex);
    isSettled = true;
  }
}
