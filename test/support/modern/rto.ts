const SECOND = 1_000_000;
export const MAX_RTO = 60 * SECOND;

/** The retransmission timer of RFC 6298, with samples by Karn's rule or by RFC 7323 4.1. */
export function retransmissionTimer(c) {
  const granularity = Math.max(c.style.timerTick, 1000);
  const rto = { value: SECOND, srtt: undefined, rttvar: 0, at: undefined };
  let timed = null;
  let floors = null;
  let hasBackedOff = false;

  function sample(rtt, right) {
    const [alpha, beta] = c.has('rto-wrong-gains') ? [7 / 8, 3 / 4] : [1 / 8, 1 / 4];
    if (floors && right > floors.after) {
      // RFC 4015 step 11
      rto.srtt = Math.max(floors.srtt, rtt);
      rto.rttvar = Math.max(floors.rttvar, rtt / 2);
      floors = null;
    } else if (rto.srtt === undefined) {
      rto.srtt = rtt;
      rto.rttvar = rtt / 2;
    } else {
      rto.rttvar += beta * (Math.abs(rto.srtt - rtt) - rto.rttvar);
      rto.srtt += alpha * (rtt - rto.srtt);
    }
    if (hasBackedOff && c.has('rto-never-collapses')) return rtt;
    const margin = Math.max(granularity, c.has('rto-no-rttvar') ? 0 : 4 * rto.rttvar);
    const floor = c.has('rto-below-floor') ? 0 : c.style.minRto;
    rto.value = Math.min(Math.max(Math.ceil(rto.srtt + margin), floor), MAX_RTO);
    return rtt;
  }

  /** Returns the sample that this ACK gave, if any. */
  rto.onAck = ({ acked, fresh, tsecr }) => {
    if (c.style.samples === 'timestamps' && c.timestamps) {
      const age = (c.tsval() - tsecr) | 0;
      const isOurs = tsecr !== undefined && age >= 0 && age <= c.ticks();
      return acked > 0 && isOurs ? sample(Math.max(age, 1) * c.tick, c.una) : undefined;
    }
    if (c.style.samples === 'every-ack') {
      const isAmbiguous = fresh.some((s) => s.retransmitted) && !c.has('rto-samples-retransmission');
      const oldest = fresh.find((s) => s.right === s.end);
      return oldest && !isAmbiguous ? sample(c.now - oldest.sentAt, oldest.right) : undefined;
    }
    if (!timed || c.una < timed.right) return undefined;
    const { at, right } = timed;
    timed = null;
    return sample(c.now - at, right);
  };

  rto.onSend = (s) => {
    if (s.retransmitted) timed = null;
    else timed ??= { at: c.now, right: s.right };
    // Section 5: no timeout less than one RTO after the segment's previous transmission.
    if (rto.at === undefined || (s.left === c.una && !c.tlp?.isSending)) rto.restart();
  };

  rto.restart = () => {
    rto.at = c.flight() > 0 ? c.now + rto.value : undefined;
  };

  rto.backOff = () => {
    hasBackedOff = true;
    if (!c.has('rto-no-backoff')) rto.value = Math.min(2 * rto.value, MAX_RTO);
  };

  /** RFC 4015 step 0. The result arms step 11. */
  rto.remember = () => {
    const previous = { srtt: (rto.srtt ?? 0) + 2 * granularity, rttvar: rto.rttvar, after: c.max };
    return () => {
      floors = previous;
    };
  };

  return rto;
}
