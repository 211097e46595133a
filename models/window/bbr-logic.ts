import { mix } from '../../spec/hash.js';
import { MILLISECOND_US, SECOND_US } from '../../spec/units.js';
import type { RateSample, SentPacket } from '../host/delivery-rate.js';
import { type AckView, senderLogic, type Tcb } from '../host/sender-world.js';
import * as control from './bbr-control.js';
import * as model from './bbr-model.js';
import { BBR_CONTEXT, type Bbr, type BbrState, connectionOf } from './bbr-model.js';

const STARTUP_FULL_LOSS_COUNT = 6;
const MOST_DRAIN_ROUNDS = 3;
const MOST_RENO_ROUNDS = 63;
const PROBE_RTT_DURATION_US = 200 * MILLISECOND_US;

type Known = Readonly<Bbr>;
type Seen = Readonly<Tcb>;

/** The draft's RS, and its lost packet P. */
const rs = ({ rateSample }: Readonly<AckView>): RateSample => rateSample as RateSample;
const lostPacket = (tcb: Seen): SentPacket => connectionOf(tcb).lostPacket as SentPacket;
const lostSince = (tcb: Seen): number => connectionOf(tcb).lost - lostPacket(tcb).lost;

const isAtLongTermBound = (bbr: Known): boolean =>
  bbr.cwndLimitedRound >= bbr.roundCount - 1 && bbr.cwnd >= Math.floor(bbr.inflightLongterm);

const endsProbeFeedback = (bbr: Known): boolean => bbr.fullBwReached && bbr.isProbeStopping && bbr.roundStart;

const restartsFromIdle = (tcb: Seen): boolean =>
  tcb.unsentBytes > 0 && connectionOf(tcb).inflight === 0 && connectionOf(tcb).appLimited > 0;

function raiseInflightLongtermSlope(bbr: Bbr, { smss }: Seen): void {
  bbr.probeUpAckedPerInc = Math.max(bbr.cwnd / 2 ** bbr.probeUpRounds, smss);
  bbr.probeUpRounds = Math.min(bbr.probeUpRounds + 1, 30);
}

function probeInflightLongtermUpward(bbr: Bbr, tcb: Seen, { newlyAcked }: RateSample): void {
  bbr.probeUpAcked += newlyAcked;
  bbr.inflightLongterm += Math.floor(bbr.probeUpAcked / bbr.probeUpAckedPerInc) * tcb.smss;
  bbr.probeUpAcked %= bbr.probeUpAckedPerInc;
  if (bbr.roundStart) raiseInflightLongtermSlope(bbr, tcb);
}

/** bbr/5.5.11.1/save */
function saveStateUponLoss(bbr: Bbr, tcb: Seen): void {
  if (bbr.isInEpisode) return;
  const { bwShortterm, inflightShortterm, inflightLongterm } = bbr;
  control.saveCwnd(bbr, tcb);
  bbr.undo = { state: null, bwShortterm, inflightShortterm, inflightLongterm };
  bbr.isInEpisode = true;
}

const enter =
  (state: BbrState) =>
  ({ context }: { readonly context: Bbr }): void => {
    context.state = state;
  };

/** The guards and actions of the statechart in bbr.ts. */
export const bbrLogic = senderLogic({
  context: BBR_CONTEXT,
  guards: {
    fullBwReached: ({ context }) => context.fullBwReached,
    startupLossIsHigh: ({ context, tcb, ack }) =>
      context.lossRoundStart &&
      tcb.lossRecovery === 'selective' &&
      context.lostRanges >= STARTUP_FULL_LOSS_COUNT &&
      model.isInflightTooHigh(rs(ack).lost, rs(ack).txInFlight, tcb),
    isDrained: ({ context, tcb }) =>
      connectionOf(tcb).inflight <= control.inflightAt(context, tcb, context.bw),
    drainedLongEnough: ({ context }) => context.roundCount > context.drainStartRound + MOST_DRAIN_ROUNDS,
    endsProbeFeedback: ({ context }) => endsProbeFeedback(context),
    precautionWasClean: ({ context }) =>
      endsProbeFeedback(context) && context.prevProbePrecautionary && !context.prevProbeTooHigh,
    isTimeToProbeBw: ({ context, tcb }) =>
      tcb.nowUs > context.probeAtUs ||
      context.roundsSinceProbeUp >=
        Math.min(control.targetInflight(context, tcb) / tcb.smss, MOST_RENO_ROUNDS),
    isTimeToCruise: ({ context, tcb }) =>
      connectionOf(tcb).inflight <=
      Math.min(control.inflightWithHeadroom(context, tcb), control.inflightAt(context, tcb, context.maxBw)),
    roundStart: ({ context }) => context.roundStart,
    reachedRiskyLevel: ({ context, tcb, ack }) =>
      context.prevProbeTooHigh &&
      connectionOf(tcb).inflight + rs(ack).newlyAcked + tcb.smss > context.inflightLongterm,
    isAtLongTermBound: ({ context }) => isAtLongTermBound(context),
    fullBwNow: ({ context }) => context.fullBwNow,
    probeLostTooMuch: ({ context, tcb }) =>
      context.isBwProbeSample && model.isInflightTooHigh(lostSince(tcb), lostPacket(tcb).txInFlight, tcb),
    probeRttIsDue: ({ context }) =>
      context.probeRttExpired && !context.idleRestart && context.state !== 'probeRtt',
    isDownToProbeRttCwnd: ({ context, tcb, ack }) =>
      ack.rateSample !== null && connectionOf(tcb).inflight <= control.probeRttCwnd(context, tcb),
    heldLongEnough: ({ context, tcb }) => tcb.nowUs > context.probeRttDoneAtUs,
    restartsFromIdle: ({ tcb }) => restartsFromIdle(tcb),
    restartsAfterHolding: ({ context, tcb }) => restartsFromIdle(tcb) && tcb.nowUs > context.probeRttDoneAtUs,
    lossEndedStartup: ({ context }) => context.undo.state === 'startup' && context.state !== 'probeRtt',
    lossEndedProbe: ({ context: { undo, state } }) =>
      undo.state === 'up' && state !== 'up' && state !== 'probeRtt',
  },
  actions: {
    init({ context, tcb }) {
      control.initPacingRate(context, tcb);
      control.setSendQuantum(context, tcb);
    },
    updateModel({ context, tcb, ack }) {
      const sample = rs(ack);
      if (context.isInEpisode && tcb.lossRecovery === 'none') {
        control.restoreCwnd(context);
        context.isInEpisode = false;
      }
      if (sample.rttUs && !Number.isFinite(context.minRttUs))
        control.initPacingRate(context, tcb, sample.rttUs);
      model.updateLatestDeliverySignals(context, tcb, sample);
      model.updateRound(context, tcb, sample);
      model.updateMaxBw(context, sample);
      model.adaptLowerBounds(context);
      model.updateAckAggregation(context, tcb, sample);
      model.checkFullBwReached(context, sample);
    },
    takeSteps({ host }) {
      host.signal('bbr.checkStartup');
      host.signal('bbr.checkDrain');
      host.signal('bbr.adaptLongTerm');
      host.signal('bbr.checkPhase');
      host.signal('bbr.updateMinRtt');
      host.signal('bbr.checkProbeRtt');
      host.signal('bbr.control');
    },
    updateMinRtt: ({ context, tcb, ack }) => model.updateMinRtt(context, tcb, rs(ack)),
    updateControls({ context, tcb, ack }) {
      context.idleRestart = false;
      model.advanceLatestDeliverySignals(context, rs(ack));
      context.bw = Math.min(context.maxBw, context.bwShortterm);
      control.setPacingRate(context);
      control.setSendQuantum(context, tcb);
      control.setCwnd(context, tcb, rs(ack).newlyAcked);
    },
    applyControls({ context, tcb, host }) {
      context.cwnd ||= tcb.initialWindow;
      control.boundCwnd(context, tcb);
      host.setCwnd(context.cwnd);
      host.setPacingRate(context.pacingRate, context.sendQuantum);
    },
    noteLimit({ context, tcb }) {
      if (connectionOf(tcb).inflight + tcb.smss > context.cwnd) context.cwndLimitedRound = context.roundCount;
    },

    enterStartup: enter('startup'),
    boundByStartupLoss({ context, tcb }) {
      context.undo.state = 'startup';
      context.fullBwReached = true;
      context.inflightLongterm = Math.max(
        control.bdpMultiple(context, tcb, context.bw),
        context.inflightLatest,
      );
    },
    enterDrain({ context }) {
      context.state = 'drain';
      context.drainStartRound = context.roundCount;
    },
    startDown({ context, tcb }) {
      const draw = mix(mix(tcb.nowUs, 1), context.roundCount) >>> 0;
      context.state = 'down';
      context.isLossInRound = false;
      context.bwLatest = 0;
      context.inflightLatest = 0;
      context.probeUpAckedPerInc = Number.POSITIVE_INFINITY;
      context.roundsSinceProbeUp = draw >>> 31;
      context.probeAtUs = tcb.nowUs + 2 * SECOND_US + (draw % SECOND_US);
      context.isProbeStopping = true;
      model.startRound(context, tcb);
    },
    startCruise: enter('cruise'),
    startRefill({ context, tcb }) {
      context.state = 'refill';
      model.resetShortTermModel(context);
      context.probeUpRounds = 0;
      context.probeUpAcked = 0;
      context.prevProbePrecautionary = false;
      context.isProbeStopping = false;
      // The round that has just begun is the one to wait for.
      context.roundStart = false;
      model.startRound(context, tcb);
    },
    startUp({ context, tcb, ack }) {
      context.state = 'up';
      context.isBwProbeSample = true;
      model.startRound(context, tcb);
      model.resetFullBw(context, rs(ack).deliveryRate);
      raiseInflightLongtermSlope(context, tcb);
    },
    endProbeFeedback({ context }) {
      context.isBwProbeSample = false;
      context.isProbeStopping = false;
    },
    advanceMaxBwFilter({ context, ack }) {
      if (!rs(ack).isAppLimited) context.cycleCount++;
    },
    raiseLongTermBound({ context, tcb, ack }) {
      const { lost, txInFlight } = rs(ack);
      if (model.isInflightTooHigh(lost, txInFlight, tcb)) return;
      context.inflightLongterm = Math.max(context.inflightLongterm, txInFlight);
      if (context.state === 'up' && isAtLongTermBound(context))
        probeInflightLongtermUpward(context, tcb, rs(ack));
    },
    notePrecaution({ context }) {
      context.prevProbePrecautionary = true;
    },
    noteCleanProbe({ context }) {
      context.prevProbeTooHigh = false;
    },
    restartPlateau: ({ context, ack }) => model.resetFullBw(context, rs(ack).deliveryRate),

    enterProbeRtt({ context, tcb }) {
      context.state = 'probeRtt';
      control.saveCwnd(context, tcb);
      context.isProbeStopping = true;
      model.startRound(context, tcb);
    },
    markAppLimited: ({ host }) => host.markAppLimited(),
    startHolding({ context, tcb }) {
      context.probeRttDoneAtUs = tcb.nowUs + PROBE_RTT_DURATION_US;
      context.roundStart = false;
      model.startRound(context, tcb);
    },
    exitProbeRtt({ context, tcb }) {
      context.probeRttMinAtUs = tcb.nowUs;
      context.probeRttExpired = false;
      control.restoreCwnd(context);
      model.resetShortTermModel(context);
    },
    noteIdleRestart({ context, tcb }) {
      context.idleRestart = true;
      context.extraAckedFromAtUs = tcb.nowUs;
    },
    paceAtBw: ({ context }) => control.setPacingRate(context, 1),

    noteLoss({ context, tcb }) {
      const { delivered, lostPacket } = connectionOf(tcb);
      if (!context.isLossInRound) context.lossRoundDelivered = delivered;
      context.isLossInRound = true;
      if (lostPacket?.seq !== context.lostEnd) context.lostRanges++;
      context.lostEnd = lostPacket?.endSeq ?? null;
    },
    saveStateUponLoss: ({ context, tcb }) => saveStateUponLoss(context, tcb),
    handleInflightTooHigh({ context, tcb }) {
      context.prevProbeTooHigh = true;
      context.isBwProbeSample = false;
      if (context.state === 'up') context.undo.state = 'up';
      if (lostPacket(tcb).isAppLimited) return;
      const atLoss = model.inflightAtLoss(lostPacket(tcb), lostSince(tcb));
      context.inflightLongterm = Math.max(atLoss, model.BETA * control.targetInflight(context, tcb));
    },
    setLossWindow({ context, tcb }) {
      control.saveCwnd(context, tcb);
      context.cwnd = tcb.smss;
    },
    handleSpuriousLoss({ context }) {
      const { undo } = context;
      control.restoreCwnd(context);
      model.resetFullBw(context);
      context.isLossInRound = false;
      context.bwShortterm = Math.max(context.bwShortterm, undo.bwShortterm);
      context.inflightShortterm = Math.max(context.inflightShortterm, undo.inflightShortterm);
      context.inflightLongterm = Math.max(context.inflightLongterm, undo.inflightLongterm);
      if (undo.state === 'startup') context.fullBwReached = false;
      undo.state = null;
    },
    announceUndo: ({ host }) => host.signal('bbr.spuriousLoss'),
  },
});
