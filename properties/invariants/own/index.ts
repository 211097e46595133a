// One line for each file.

export { duplicatesClockOut } from '../rules/duplicates-clock-out.js';
export { tailProbe } from '../rules/tail-probe.js';
export { unusedWindowDecays } from '../rules/unused-window-decays.js';
export { growthEarned, growthTaken, idleWindowDecays } from '../sctp/growth.js';
export { freedNeverNeeded, nrNeverReneged } from '../sctp/nr-sack.js';
export { packetsWellMade, pathsChosen } from '../sctp/packets.js';
export { rtoFollowsSamples } from '../sctp/rto-follows-samples.js';
export { sackInTime, sackIsTrue } from '../sctp/sacks.js';
export { streamsInOrder } from '../sctp/streams.js';
export { timeoutReductionStands } from './astart.js';
export { fourSegmentsKept, lossesBoundWindow, roundTripIsProbed } from './bbr.js';
export { noBulkAfterReduction } from './bulk-repeat.js';
export { corruptionSparesWindow } from './caiad.js';
export { noCongestionIsTrue } from './caiad-receiver.js';
export { damageIsReported } from './caiad-reports.js';
export { cubicCurve } from './cubic-curve.js';
export { cutFollowsMarks } from './dctcp.js';
export { acksKeepOrder, withholdsKnownReordering } from './dupack-withholding.js';
export { earlyThreshold } from './early-threshold.js';
export { eachMarkEchoed, ecnFlags, marksEchoed } from './ecn.js';
export { flagEchoed, flagNeedsAgreement, undoFollowsFlag } from './eifel-flag.js';
export { noticeCoversDrops, plainPathSetsNoBit } from './epdn.js';
export { fastTimeoutKeepsHalf, lostRetransmissionResent } from './fast-timeout.js';
export { forwardAck } from './forward-ack.js';
export { ownEchoMeansLoss, smallAdvanceMeansLoss } from './heuristics.js';
export { honestReceiver } from './honest-receiver.js';
export { delayEndsSlowStart } from './hystart.js';
export { learntThreshold } from './learnt-threshold.js';
export { discardsJustTheStale } from './lpd.js';
export { ncrPatience } from './ncr-patience.js';
export { unusedWindowKept } from './new-cwv.js';
export { paceKept } from './pace-kept.js';
export { prrBound } from './prr-bound.js';
export { rackTiming } from './rack-timing.js';
export { rateHalving } from './rate-halving.js';
export { receiverDuties } from './receiver-duties.js';
export { waitsOutReordering } from './rn-tcp.js';
export { tailTimesOutSooner } from './rto-restart.js';
export { firstSsthreshIsPipe, startUpOnlyRaises } from './start-up.js';
export { proxyFiltersGoBack, proxyKeepsOnlyCopies } from './std-proxy.js';
export { rebateBounded } from './tax-rebate.js';
export { congestionHalves, decreaseBetweenHalfAndOne } from './tcp-acc.js';
export { pasaTellsSpoofs, ts2StaysOff } from './ts2.js';
export {
  echoesFindLoss,
  lossHasEchoes,
  undoBeforeBorder,
  undoByUnaBorder,
} from './ts2-inference.js';
export { leastEcho, pawsTellsAge } from './ts2-receiver.js';
export { estimateWithinAcks, lossLowersWindow } from './westwood.js';
