import { prepareResponse } from './eifel.js';
import { sendNew } from './output.js';

/** RFC 5682 3.1, with the response of RFC 4015. */
export function forwardRto(c) {
  let step = 0;
  let retransmitted = 0;
  let respond = null;

  function stepTwo() {
    if (c.una < retransmitted) return;
    c.recoveryPoint = c.max;
    step = c.una < c.max && c.unsent() ? 3 : 0;
    if (c.una === c.max) c.cwnd = Math.min(c.cwnd, 2 * c.mss); // 2a
    const count = c.has('f-rto-four-segments') ? 4 : 2;
    for (let i = 0; step === 3 && i < count && c.unsent(); i++) sendNew(c, c.unsent()); // 2b
  }

  function stepThree(ack) {
    if (ack.acked === 0 && ack.newlySacked === 0 && !ack.isDuplicate) return;
    step = 0;
    const isBeyond = ack.fresh.some((s) => s.right > c.recoveryPoint);
    const isProgress = ack.fresh.length > 0;
    if ((isProgress && !isBeyond) || c.has('f-rto-undoes-real-loss')) {
      respond(ack); // 3b
      c.recoveryPoint = c.una;
    } else c.cwnd = 3 * c.mss; // 3a
  }

  return {
    isDeciding: () => step > 0,
    onTimeout(isFirst) {
      if (isFirst) respond = prepareResponse(c);
      step = isFirst || step === 2 ? 2 : 0;
      const { left, right } = c.board.segments[0];
      retransmitted = c.rwnd > 0 ? Math.min(right, left + c.rwnd) : right;
    },
    onAck(ack) {
      if (step === 2) stepTwo();
      else if (step === 3) stepThree(ack);
    },
  };
}
