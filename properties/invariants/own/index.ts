// One line for each file.

export { growthEarned, growthTaken, idleWindowDecays } from '../sctp/growth.js';
export { freedNeverNeeded, nrNeverReneged } from '../sctp/nr-sack.js';
export { pathsChosen } from '../sctp/recovery.js';
export { rtoFollowsSamples } from '../sctp/rto-follows-samples.js';
export { sackInTime, sackIsTrue } from '../sctp/sacks.js';
export { streamsInOrder } from '../sctp/streams.js';
export { startUpFollowsRate, timeoutReductionStands } from './astart.js';
export { bulkOnlyForErrors, noBulkAfterReduction } from './bulk-repeat.js';
export { corruptionSparesWindow } from './caiad.js';
export { damageWeighsByAlpha } from './caiad-alpha.js';
export { noCongestionIsTrue } from './caiad-receiver.js';
export { damageIsReported } from './caiad-reports.js';
export { dsackVerdict } from './core/dsack-verdict.js';
export { duplicatesClockOut } from './core/duplicates-clock-out.js';
export { echoVerdict } from './core/echo-verdict.js';
export { growthDue } from './core/growth-due.js';
export { honestReceiver } from './core/honest-receiver.js';
export { idleRestart } from './core/idle-restart.js';
export { inflationDue } from './core/inflation-due.js';
export { lostAcksCost } from './core/lost-acks.js';
export { nextSeg } from './core/next-seg.js';
export { progressVerdict } from './core/progress-verdict.js';
export { receiverDuties } from './core/receiver-duties.js';
export { timerOnTime } from './core/timer-on-time.js';
export { cubicCurve } from './cubic-curve.js';
export { acksKeepOrder, withholdsKnownReordering } from './dupack-withholding.js';
export { earlyThreshold } from './early-threshold.js';
export { flagEchoed, flagNeedsAgreement, undoFollowsFlag } from './eifel-flag.js';
export { noticeCoversDrops, plainPathSetsNoBit } from './epdn.js';
export { cubicWindow } from './exact/cubic-window.js';
export { extendedTransmit } from './exact/extended-transmit.js';
export { forwardSending } from './exact/forward-sending.js';
export { lifetimeIsRto } from './exact/lifetime.js';
export { linuxStates } from './exact/linux-states.js';
export { linuxTimeout } from './exact/linux-timeout.js';
export { linuxUndo } from './exact/linux-undo.js';
export { probeOnTime } from './exact/probe-on-time.js';
export { proxyFollowsAcks } from './exact/proxy-acts.js';
export { prrCount } from './exact/prr-count.js';
export { quickStart } from './exact/quick-start.js';
export { rackMarks } from './exact/rack-marks.js';
export { rebateFollowsTax } from './exact/rebate.js';
export { unusedWindow } from './exact/unused-window.js';
export { withheldAcksOnTime } from './exact/withheld-acks.js';
export { fastTimeoutKeepsHalf, lostRetransmissionResent } from './fast-timeout.js';
export { forwardAck } from './forward-ack.js';
export { ownEchoMeansLoss, smallAdvanceMeansLoss } from './heuristics.js';
export { learntThreshold } from './learnt-threshold.js';
export { discardsJustTheStale } from './lpd.js';
export { ncrPatience } from './ncr-patience.js';
export { prrBound } from './prr-bound.js';
export { rackTiming } from './rack-timing.js';
export { rateHalving } from './rate-halving.js';
export { waitsOutReordering } from './rn-tcp.js';
export { thresholdFollowsBit } from './rn-tcp-threshold.js';
export { growsAsReno, restartsAfterIdle } from './standard-growth.js';
export { firstSsthreshIsPipe, startUpOnlyRaises } from './start-up.js';
export { proxyFiltersGoBack, proxyKeepsOnlyCopies } from './std-proxy.js';
export { tailProbe } from './tail-probe.js';
export { rebateBounded } from './tax-rebate.js';
export { congestionHalves, decreaseBetweenHalfAndOne } from './tcp-acc.js';
export { compensatesByLossRate } from './tcp-acc-rates.js';
export { timeoutFollowsRsrtt } from './tcp-acc-timer.js';
export { pasaFollowsRto, pasaTellsSpoofs, ts2StaysOff } from './ts2.js';
export {
  echoesFindLoss,
  lossHasEchoes,
  undoAtBorder,
  undoBeforeBorder,
  undoByUnaBorder,
} from './ts2-inference.js';
export { leastEcho, pawsTellsAge } from './ts2-receiver.js';
export { windowFollowsQueue } from './vegas.js';
export { estimateWithinAcks, lossLowersWindow, ssthreshIsEstimate } from './westwood.js';
export { estimateSpansRoundTrips } from './westwood-plus.js';
