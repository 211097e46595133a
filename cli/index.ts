/**
 * Everything that a command does, as a function, and what it takes to write a machine or a property.
 * @module API
 */

// Checking

export { type CheckOptions, type CheckReport, check, type ShardInfo } from '../properties/search/check.js';
export type { Coverage } from '../properties/search/coverage.js';
export type { Bounds } from '../properties/search/exhaustive/bounds.js';
export type { Proof } from '../properties/search/exhaustive/proof.js';
export { type ProofReport, type ProveOptions, prove } from '../properties/search/exhaustive/prove.js';
export type { Prefix } from '../properties/search/exhaustive/searches.js';
export { type Listing, list } from '../properties/search/list.js';
export { mergeReports } from '../properties/search/merge.js';
export type { KillerClass, MutantResult } from '../properties/search/mutants/mutant-test.js';
export {
  type MutantCounts,
  type MutantsOptions,
  type MutantsReport,
  mutants,
} from '../properties/search/mutants/mutants.js';
export { type PairsOptions, pairs } from '../properties/search/pairs.js';
export { type ReplayOptions, replay } from '../properties/search/replay.js';
export { InputError } from '../spec/errors.js';
export type { NetworkClass } from '../spec/network-classes.js';
export type { Report, Result, Verdict } from '../spec/result.js';
export { type DiagramOptions, diagram } from './report/diagram.js';
export { replayDialogue, replayHtml, replayPcap } from './report/replay-files.js';

// Testing a live sender

export type { LinuxOptions } from '../properties/conformance/live/linux/kernel.js';
export type { Answer, Message, Sender } from '../properties/conformance/live/protocol.js';
export { replaySender } from '../properties/conformance/live/replay-sender.js';
export type { TargetOptions } from '../properties/conformance/live/target.js';
export {
  type SenderOptions,
  type TestOptions,
  type TestReport,
  testSender,
} from '../properties/conformance/live/test-sender.js';
export { assertSender } from './report/test.js';

// Captures and traces

export type { Source } from '../properties/conformance/capture/input.js';
export type {
  Episode,
  FailedConnection,
  FlowReport,
  FlowTotals,
  Limiter,
  Outcome,
  OutcomeEvidence,
  Retransmission,
  Trigger,
  ValidationReport,
  Vantage,
  Wait,
} from '../properties/conformance/capture/report.js';
export { type ValidateOptions, validate } from '../properties/conformance/capture/validate.js';
export type { TraceEvent } from '../spec/trace.js';
export { formatTrace } from '../spec/trace-lines.js';
export { traceJsonSchema } from '../spec/trace-schema.js';
export { validateHtml } from './report/validation-page.js';

// Simulating

export { type SimulateOptions, simulate } from '../models/network/simulate.js';
export type { ClaimResult, PaperResult } from '../properties/performance/claims/claim.js';
export { type ClaimsOptions, type ClaimsReport, claims } from '../properties/performance/claims/rerun.js';
export { reorderDensity } from '../properties/performance/reorder-density.js';
export { type Study, type StudyOptions, study } from '../properties/performance/study.js';
export type { Experiment } from '../spec/experiment/experiment.js';
export type { RunOutcome } from '../spec/experiment/outcome.js';
export { studyPlot } from './plot/study.js';

// Writing a machine or a property

export type { Delivery, RateSample, SentPacket } from '../models/host/delivery-rate.js';
export {
  type GatewayCommands,
  type GatewayTcb,
  type GatewayWorld,
  gatewayLogic,
  gatewayLogicWith,
} from '../models/host/gateway.js';
export {
  type ReceiverCommands,
  type ReceiverTcb,
  type ReceiverWorld,
  receiverLogic,
  receiverLogicWith,
} from '../models/host/receiver-world.js';
export {
  type AckView,
  type SenderCommands,
  type SenderEvent,
  type SenderWorld,
  senderLogic,
  senderLogicWith,
  type Tcb,
} from '../models/host/sender-world.js';
export { newSegmentBytes } from '../models/host/tcb.js';
export type { Machine } from '../models/machine/definition.js';
export type { FluidLaw, FluidView } from '../models/machine/fluid-law.js';
export { cite } from '../models/machine/logic.js';
export { type Variation, variantOf } from '../models/machine/variant.js';
export { renoStates } from '../models/window/reno-states.js';
export { countedFlightBytes, standardActions, standardGuards } from '../models/window/standard.js';
export type { Extension } from '../properties/extension/extension.js';
export type { Step } from '../properties/invariants/ledger/step.js';
export { defineProperty, type Property } from '../properties/invariants/property.js';
export type { Laws } from '../spec/laws.js';
export type { Limit } from '../spec/limit.js';
export { hasEcnEcho } from '../spec/notices.js';
export { hasCwr, isEcnCapable, isMarked } from '../spec/packet.js';
export { seqAdd, seqAfter, seqBefore, seqDiff, seqReaches } from '../spec/sequence.js';
