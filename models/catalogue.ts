import { limitedTransmit } from './add-on/limited-transmit.js';
import { linux24Timer } from './add-on/linux-2-4-timer.js';
import { lossRetransmission } from './add-on/loss-retransmission.js';
import { lpdSender } from './add-on/lpd-sender.js';
import { nrSack } from './add-on/nr-sack.js';
import { pacing } from './add-on/pacing.js';
import { prr } from './add-on/prr.js';
import { tlp } from './add-on/tlp.js';
import { ts2 } from './add-on/ts2.js';
import { windowValidation } from './add-on/window-validation.js';
import { ackHeuristic } from './detector/ack-heuristic.js';
import { dsackUndo } from './detector/dsack-undo.js';
import { eifel } from './detector/eifel.js';
import { eifelFlag } from './detector/eifel-flag.js';
import { eifelSafe } from './detector/eifel-safe.js';
import { fRto } from './detector/f-rto.js';
import { fRtoSack } from './detector/f-rto-sack.js';
import { linux24Undo } from './detector/linux-2-4-undo.js';
import { sctpDuptsn } from './detector/sctp-duptsn.js';
import { sctpEifel } from './detector/sctp-eifel.js';
import { timestampHeuristic } from './detector/timestamp-heuristic.js';
import { ts2Slid } from './detector/ts2-slid.js';
import { epdn } from './gateway/epdn.js';
import { lpd } from './gateway/lpd.js';
import { stdProxy } from './gateway/std-proxy.js';
import type { Machine } from './machine/definition.js';
import { caiadReceiver } from './receiver/caiad-receiver.js';
import { dupackWithholding } from './receiver/dupack-withholding.js';
import { ecnReceiver } from './receiver/ecn-receiver.js';
import { eifelFlagReceiver } from './receiver/eifel-flag-receiver.js';
import { nrSackReceiver } from './receiver/nr-sack-receiver.js';
import { quickAck } from './receiver/quick-ack.js';
import { receiver } from './receiver/receiver.js';
import { rnTcpReceiver } from './receiver/rn-tcp-receiver.js';
import { sctpReceiver } from './receiver/sctp-receiver.js';
import { ts2Receiver } from './receiver/ts2-receiver.js';
import { fack } from './recovery/fack.js';
import { linux24 } from './recovery/linux-2-4.js';
import { newreno } from './recovery/newreno.js';
import { rack } from './recovery/rack.js';
import { reno } from './recovery/reno.js';
import { sackRecovery } from './recovery/sack-recovery.js';
import { sctp } from './recovery/sctp.js';
import { ts2Dli } from './recovery/ts2-dli.js';
import { ecn } from './response/ecn.js';
import { eifelResponse } from './response/eifel-response.js';
import { fastTimeout } from './response/fast-timeout.js';
import { reorderResponse } from './response/reorder-response.js';
import { sctpResponse } from './response/sctp-response.js';
import { astart } from './start-up/astart.js';
import { hoe } from './start-up/hoe.js';
import { hystart } from './start-up/hystart.js';
import { earlyRetransmit } from './threshold/early-retransmit.js';
import { linuxReordering } from './threshold/linux-reordering.js';
import { newCwv } from './threshold/new-cwv.js';
import { rnTcp } from './threshold/rn-tcp.js';
import { rtoRestart } from './threshold/rto-restart.js';
import { tcpNcr } from './threshold/tcp-ncr.js';
import { rto } from './timer/rto.js';
import { sctpTimer } from './timer/sctp-timer.js';
import { bbr } from './window/bbr.js';
import { caiad } from './window/caiad.js';
import { cubic } from './window/cubic.js';
import { dctcp } from './window/dctcp.js';
import { renoWindow } from './window/reno-window.js';
import { sctpWindow } from './window/sctp-window.js';
import { taxRebate } from './window/tax-rebate.js';
import { tcpAcc } from './window/tcp-acc.js';
import { vegas } from './window/vegas.js';
import { westwood } from './window/westwood.js';
import { westwoodBr } from './window/westwood-br.js';
import { westwoodPlus } from './window/westwood-plus.js';

/** The machines that profiles are made of. Each has a profile of its own id. */
export interface Catalogue {
  readonly machines: readonly Machine[];
  /** Further names for compositions. */
  readonly profiles: Readonly<Record<string, string>>;
  /** Compositions that a default check runs too, since some transitions are taken only where machines meet. */
  readonly compositions: readonly string[];
}

/** Everything that comes with ackspec. */
export const CATALOGUE: Catalogue = {
  machines: [
    // Core
    reno,
    newreno,
    sackRecovery,
    renoWindow,
    rto,
    limitedTransmit,
    eifel,
    eifelSafe,
    eifelResponse,
    reorderResponse,
    fRto,
    fRtoSack,
    dsackUndo,
    receiver,

    // Westwood and start-up
    westwood,
    westwoodPlus,
    westwoodBr,
    astart,
    hoe,
    vegas,
    taxRebate,

    // Reordering and corruption
    tcpAcc,
    caiad,
    caiadReceiver,
    rnTcp,
    rnTcpReceiver,
    epdn,

    // Today's stacks
    prr,
    rack,
    tlp,
    cubic,
    pacing,
    hystart,
    newCwv,
    rtoRestart,
    ecn,
    ecnReceiver,
    dctcp,
    bbr,

    // Small windows, and after a timeout
    earlyRetransmit,
    fack,
    eifelFlag,
    eifelFlagReceiver,
    ackHeuristic,
    timestampHeuristic,
    fastTimeout,
    lossRetransmission,

    // Linux as published, and TS2
    linux24,
    linux24Undo,
    linux24Timer,
    windowValidation,
    quickAck,
    linuxReordering,
    tcpNcr,
    ts2,
    ts2Receiver,
    ts2Dli,
    ts2Slid,

    // Receivers and middleboxes
    dupackWithholding,
    stdProxy,
    lpd,
    lpdSender,

    // SCTP
    sctp,
    sctpWindow,
    sctpTimer,
    sctpReceiver,
    sctpEifel,
    sctpDuptsn,
    sctpResponse,
    nrSack,
    nrSackReceiver,
  ],
  profiles: {
    linux:
      'cubic[initialWindow=10]+hystart+rack+tlp+prr+f-rto-sack+eifel+dsack-undo+window-validation+rto[minRtoUs=200000,maxRtoUs=120000000]',
  },
  compositions: [
    'epdn[plainHop=1]',
    'std-proxy[holdsEarly=false]',
    'lpd-sender[stale=truncate]',
    'lpd-sender[stale=forward]',
    'westwood+f-rto',
    'westwood+eifel',
    'westwood-plus+eifel',
    'caiad+eifel',
    'astart+sack-recovery',
    'eifel[asDrafted=true]',
    'ts2[answer=ts1]',
    'ts2-dli[form=small]',
    'ts2-slid[form=small]+sack-recovery',
    'ts2-slid[form=max]',
    'ts2-dli+ts2-slid',
    'eifel+ts2',
    'eifel+reno',
    'eifel+f-rto',
    'eifel+f-rto-sack',
    'f-rto+sack-recovery',
    'f-rto+dsack-undo',
    'f-rto-sack+dsack-undo',
    'limited-transmit+sack-recovery',
    'rack+f-rto-sack',
    'early-retransmit+sack-recovery',
    'early-retransmit[anySack=true]+fack+tlp',
    'ecn+dsack-undo',
    'dctcp+reno',
    'vegas+reno',
    'new-cwv+ecn+eifel',
    'bbr+tlp+eifel+dsack-undo',
    'sctp-eifel[variant=bit]',
    'sctp-eifel[coverAck=false]',
    'nr-sack-receiver[policy=none]',
    'sctp+sctp-window+sctp-timer+sctp-eifel+nr-sack-receiver[policy=all]',
  ],
};
