import type { PeerOption } from '../../../spec/scenario/scenario.js';
import type { OpenEvent } from '../../../spec/trace.js';
import { Checklist } from './checklist.js';
import { FlowAnalysis } from './flow-analysis.js';
import { FlowList } from './flow-list.js';
import type { FlowNames } from './flow-report.js';
import type { Recorder, Recording } from './recorder.js';
import type { FailedConnection, FlowReport, Vantage } from './report.js';
import { ANY_SENDER, type Standard } from './standard.js';
import type { Sighting } from './tcp/sighting.js';

/** How the flows of one file are dealt with. */
export interface FlowSettings {
  /** What was asked for. Flows of TCP are held to any sender's standard if it is one of SCTP. */
  readonly standard: Standard;
  readonly mostFlows?: number | undefined;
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
  private readonly unfit = new Set<number>();
  /** Kept only where there are two captures. */
  readonly sightings: Sighting[] = [];
  readonly failed: FailedConnection[] = [];
  readonly ended: FlowList;
  private readonly checklists = new Map<string, Checklist>();
  opened = 0;

  constructor(private readonly settings: FlowSettings) {
    this.ended = new FlowList(settings.standard.id, settings.mostFlows ?? Number.POSITIVE_INFINITY);
  }

  /** The wanted flows that have ended. */
  get count(): number {
    return this.ended.totals.flows + this.waiting.size;
  }

  /** A second capture may yet tell of any retransmission. */
  get awaitsReceiver(): boolean {
    return this.settings.side === 'first';
  }

  /** Gives a flow its number, and a recording if it may be plotted. */
  enrol(ends: Omit<FlowNames, 'id'>): { names: FlowNames; recording: Recording | undefined } {
    const { isWanted, recorder } = this.settings;
    const names = { id: ++this.opened, sender: ends.sender, receiver: ends.receiver, vlans: ends.vlans };
    return { names, recording: isWanted(names) ? recorder?.start(names.id) : undefined };
  }

  open(open: OpenEvent, ends: Omit<FlowNames, 'id'>, source: 'capture' | 'log'): FlowAnalysis {
    const standard = this.settings.standard.laws.transport === 'tcp' ? this.settings.standard : ANY_SENDER;
    const { names, recording } = this.enrol(ends);
    const lacks = (option: PeerOption): boolean => !(option === 'timestamps' ? open.timestamps : open.sack);
    if (standard.askedNeeds?.every((needs) => needs.some(lacks))) this.unfit.add(names.id);
    for (const option of standard.needs ?? [])
      if (lacks(option) && this.settings.isWanted(names))
        this.warnings.add(
          `"${standard.id}" needs ${option === 'timestamps' ? option : 'SACK'}, so it applies only in part to a flow that shows none`,
        );
    const key = source === 'capture' ? source : `log ${open.knows}`;
    const checklist =
      this.checklists.get(key) ??
      (source === 'capture' ? Checklist.ofCapture(standard) : Checklist.ofLog(standard, open.knows));
    this.checklists.set(key, checklist);
    return new FlowAnalysis(open, names, checklist, recording);
  }

  close(analysis: FlowAnalysis, vantage: Vantage, sight?: () => Sighting): void {
    const { isWanted, side } = this.settings;
    if (!isWanted(analysis.names)) return;
    if (side !== 'only' && sight !== undefined) this.sightings.push(sight());
    if (side === 'second') return;
    if (side === 'first' && analysis.diagnosis.flow.resends.all.length > 0)
      this.waiting.set(analysis, vantage);
    else this.file(analysis.finish(vantage));
  }

  /** The reports, in the order in which the flows began. */
  finish(): FlowReport[] {
    for (const [analysis, vantage] of this.waiting) this.file(analysis.finish(vantage));
    return this.ended.finish();
  }

  /** Takes a finished flow's report. */
  file(report: FlowReport): void {
    if (!this.settings.isWanted(report)) return;
    this.ended.add(report, !this.unfit.delete(report.id));
    this.settings.recorder?.finish(report);
  }
}
