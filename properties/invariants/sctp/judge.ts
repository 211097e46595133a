import type { Citation } from '../../../spec/clauses/index.js';
import type { Laws } from '../../../spec/laws.js';
import type { Cause } from '../../../spec/limit.js';
import { halvedCwndBytes } from '../../../spec/sctp.js';
import type { AckEvent, FateEvent, OpenEvent, SendEvent, WindowEvent } from '../../../spec/trace.js';
import { Judge } from '../judge.js';
import type { Sent, Step } from '../ledger/step.js';
import type { Property } from '../property.js';
import { settle, takeActs } from '../readings/acts.js';
import type { TransportRules } from '../transport.js';
import { type Association, newAssociation, type Path } from './association.js';
import { ceilingsOf } from './ceilings.js';
import { BY_PATH, SCTP_CLAUSES } from './index.js';
import type { SctpContext } from './property.js';
import { clauseCalling, lackOfCause, readActs, readSends } from './reading.js';
import { recordPacket, recordPacketFate, recordSack } from './record.js';

function rulesOf(association: Association): TransportRules {
  return {
    ceilings: ceilingsOf(association),
    joinsSignals: true,
    flightOf: () => association.path.step.flight,
    loadOf: () => association.path.step.load ?? { bytes: 0, mostBytes: 0, isPipe: false },
    // rfc9260/7.2.1/idle, and the packet that may go beyond cwnd.
    restartBytes: (cwnd, rtos) =>
      halvedCwndBytes(cwnd / 2 ** (rtos - 1), association.pmdcs) + association.pmdcs,
    lackOfCause: (sent, _, __, ___, { ledger }) => lackOfCause(association, ledger, sent),
    clauseCalling: (_, __, { ledger }) => clauseCalling(association, ledger),
  };
}

/** The step as far as it concerns one path. */
function stepOn({ step: own, reducedEdge }: Path, step: Readonly<Step>): Step {
  const { isRestored, isReduced } = own;
  return {
    ...step,
    before: { ...step.before, reducedEdge },
    previousAtUs: own.expiredSinceUs ?? step.previousAtUs,
    ackedBytes: own.ackedBytes,
    ackedSegments: own.acked.length,
    deliveredBytes: own.ackedBytes,
    reportsOriginal: own.reportsOriginal,
    acksRetransmission: step.acksRetransmission || !own.reportsOriginal,
    sends: own.sends,
    losses: own.losses,
    signal: isReduced ? step.signal : null,
    isUndo: isRestored,
    givesBack: isRestored && step.givesBack,
    undone: isRestored ? step.undone : null,
  };
}

/** The judge of an SCTP trace. It shows the rules one path at a time, with that path's window in the ledger. */
export class SctpJudge extends Judge implements SctpContext {
  association!: Association;
  /** By path and property. */
  private pathMonitors: (object | null)[][] = [];

  override violation(kind: string, citation: Citation, message: string, sent?: Sent, cause?: Cause): void {
    const clauses = SCTP_CLAUSES[(this.properties[this.current] as Property).id];
    const clause = clauses === undefined ? citation : clauses[kind];
    if (clause !== undefined) super.violation(kind, clause, message, sent, cause);
  }

  protected override open(event: OpenEvent): void {
    if (event.association === undefined) throw new RangeError('the trace is not one of SCTP');
    this.association = newAssociation(event, event.association);
    this.transport = rulesOf(this.association);
    super.open(event);
    this.ledger.numbering = this.association.numbering;
    const { monitors } = this.state;
    const isByPath = (index: number): boolean => BY_PATH.includes((this.properties[index] as Property).id);
    this.pathMonitors = this.association.paths.map(() =>
      this.properties.map((property, index) =>
        monitors[index] && isByPath(index) ? property.start() : null,
      ),
    );
    this.state.monitors = monitors.map((monitor, index) => (isByPath(index) ? null : monitor));
  }

  protected override recordSend(event: SendEvent): void {
    recordPacket(this.association, this.ledger, this.state.step, event);
  }

  protected override recordAck(event: AckEvent): void {
    recordSack(this.association, this.ledger, this.state.step, event);
  }

  protected override recordFate(event: FateEvent): void {
    recordPacketFate(this.association, this.ledger, event);
  }

  protected override recordWindow(event: WindowEvent): void {
    const { association } = this;
    association.view = event.association;
    for (const path of association.paths) {
      const { cwnd, ssthresh } = event.association?.paths[path.index] ?? event;
      Object.assign(path, { cwnd, ssthresh });
    }
  }

  protected override judgeStep(): void {
    const { association } = this;
    const { ledger, step } = this.state;
    const { paths } = association;
    const acts = readActs(association, ledger, step, association.view?.acts);
    const signalled = paths.find((path) => path.step.isReduced) ?? association.episodePath;
    this.turnTo(signalled);
    takeActs(ledger, step, acts, this);
    readSends(association, ledger, step);
    for (const path of paths) if (path.step.isReduced) path.signalSendId = ledger.signalSendId;
    this.turnTo(association.episodePath);
    this.showStep();
    for (const path of paths) {
      this.turnTo(path);
      this.showStep(stepOn(path, step), this.pathMonitors[path.index]);
      if (path.step.isRestored) path.reducedEdge = -1;
      if (path.step.isReduced) path.reducedEdge = ledger.recoveryPoint;
    }
    this.turnTo(association.episodePath);
    settle(ledger, step, this);
    association.departures = [];
    association.view = undefined;
    if (association.resent.size > 0) association.resent.clear();
  }

  private turnTo(path: Path): void {
    const { ledger, step } = this.state;
    this.association.path = path;
    ledger.cwnd = path.cwnd;
    ledger.ssthresh = path.ssthresh;
    ledger.mostCwnd = path.mostCwnd;
    ledger.mostSsthresh = path.mostSsthresh;
    ledger.basis = path.basis;
    ledger.signalSendId = path.signalSendId;
    ledger.armedAtUs = path.step.expiredSinceUs ?? 0;
    step.before.cwnd = path.step.cwndBefore;
    step.before.ssthresh = path.step.ssthreshBefore;
  }
}

/** The judge for a sender with these laws. */
export function judgeFor(properties: readonly Property[], laws: Laws): Judge {
  return laws.transport === 'sctp' ? new SctpJudge(properties, laws) : new Judge(properties, laws);
}
