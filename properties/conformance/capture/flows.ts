import type { PeerOption } from '../../../spec/scenario/scenario.js';
import type { OpenEvent, TraceSink } from '../../../spec/trace.js';
import { Docket } from './docket.js';
import { FlowAnalysis, type FlowNames } from './flow-analysis.js';
import type { Recorder } from './recorder.js';
import type { FlowReport, Vantage } from './report.js';
import type { Standard } from './standard.js';
import type { Sighting } from './tcp/sighting.js';

/** How the flows of one file are dealt with. */
export interface FlowSettings {
  readonly standard: Standard;
  readonly isWanted: (names: FlowNames) => boolean;
  readonly recorder: Recorder | undefined;
  /** Of two captures: the first one's flows with retransmissions wait for the second, which gives no reports. */
  readonly side: 'only' | 'first' | 'second';
}

/** The flows of one file, whatever transport or format they come from. */
export class Flows {
  readonly warnings = new Set<string>();
  readonly waiting = new Map<FlowAnalysis, Vantage>();
  /** The ids of the flows whose options leave no part to any algorithm that was asked for. */
  readonly unfit = new Set<number>();
  /** Kept only where there are two captures. */
  readonly sightings: Sighting[] = [];
  private readonly reports: FlowReport[] = [];
  private readonly dockets = new Map<string, Docket>();
  opened = 0;

  constructor(private readonly settings: FlowSettings) {}

  /** The wanted flows that have ended. */
  get count(): number {
    return this.reports.length + this.waiting.size;
  }

  /** Gives a flow its number, and the sink for its events if they are to be kept. */
  enrol(ends: Omit<FlowNames, 'id'>): { names: FlowNames; record: TraceSink | undefined } {
    const { isWanted, recorder } = this.settings;
    const names = { id: ++this.opened, ...ends };
    return { names, record: isWanted(names) ? recorder?.start(names.id) : undefined };
  }

  open(open: OpenEvent, ends: Omit<FlowNames, 'id'>, source: 'capture' | 'log'): FlowAnalysis {
    const { standard } = this.settings;
    const { names, record } = this.enrol(ends);
    const lacks = (option: PeerOption): boolean => !(option === 'timestamps' ? open.timestamps : open.sack);
    if (standard.askedNeeds?.every((needs) => needs.some(lacks))) this.unfit.add(names.id);
    for (const option of standard.needs ?? [])
      if (lacks(option) && this.settings.isWanted(names))
        this.warnings.add(
          `"${standard.id}" needs ${option === 'timestamps' ? option : 'SACK'}, so it applies only in part to a flow that shows none`,
        );
    const key = source === 'capture' ? source : `log ${open.knows}`;
    const docket =
      this.dockets.get(key) ??
      (source === 'capture' ? Docket.ofCapture(standard) : Docket.ofLog(standard, open.knows));
    this.dockets.set(key, docket);
    return new FlowAnalysis(open, names, docket, record);
  }

  close(analysis: FlowAnalysis, vantage: Vantage, sight?: () => Sighting): void {
    const { isWanted, side } = this.settings;
    if (!isWanted(analysis.names)) return;
    if (side !== 'only' && sight !== undefined) this.sightings.push(sight());
    if (side === 'second') return;
    if (side === 'first' && analysis.diagnosis.flow.resends.length > 0) this.waiting.set(analysis, vantage);
    else this.file(analysis.finish(vantage));
  }

  /** The reports, in the order in which the flows began. */
  finish(): FlowReport[] {
    for (const [analysis, vantage] of this.waiting) this.file(analysis.finish(vantage));
    return this.reports.sort((a, b) => a.id - b.id);
  }

  /** Takes a finished flow's report. */
  file(report: FlowReport): void {
    if (!this.settings.isWanted(report)) return;
    this.reports.push(report);
    this.settings.recorder?.finish(report);
  }
}
