// One line for each source that has published results.

export { ackAmbiguity } from './ack-ambiguity.js';
export { astart } from './astart.js';
export { bbr } from './bbr.js';
export { caiad } from './caiad.js';
export { cubic } from './cubic.js';
export { dctcp } from './dctcp.js';
export { dupackWithholding } from './dupack-withholding.js';
export { hystart } from './hystart.js';
export { limitedTransmit } from './limited-transmit.js';
export { linux24 } from './linux-2-4.js';
export { linuxReordering } from './linux-reordering.js';
export { lpd } from './lpd.js';
export { lteHandover } from './lte-handover.js';
export { rnTcp } from './rn-tcp.js';
export { sctpEifel } from './sctp-eifel.js';
export { stdProxy } from './std-proxy.js';
export { tailLossProbeStudy } from './tail-loss-probe-study.js';
export { taxRebate } from './tax-rebate.js';
export { tcpAcc } from './tcp-acc.js';
export { wcdma } from './wcdma.js';
export { westwood } from './westwood.js';
export { westwoodBr } from './westwood-br.js';
