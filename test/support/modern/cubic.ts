const C = 0.4;

/** RFC 9438. Windows are bytes here. */
export function cubic(c) {
  const beta = c.has('cubic-beta-high') ? 0.9 : c.has('cubic-beta-low') ? 0.3 : 0.7;
  let v = { wMax: undefined, cwndPrior: undefined, epoch: undefined, k: 0, wEst: 0 };

  function startEpoch() {
    v.epoch = c.now;
    v.wEst = c.cwnd;
    v.cwndPrior ??= c.cwnd;
    v.wMax ??= c.cwnd; // 4.8 and 4.10: K is 0
    if (!c.style.literal) v.wMax = Math.max(v.wMax, c.cwnd); // Figure 2 would make K negative
    v.k = Math.cbrt((v.wMax - c.cwnd) / c.mss / C);
  }

  const wCubic = (t) => (c.has('cubic-large-c') ? 10 * C : C) * (t - v.k) ** 3 * c.mss + v.wMax;

  function avoidCongestion(acked) {
    if (v.epoch === undefined) startEpoch();
    const t = (c.now - v.epoch) / 1e6;
    const isRenoRate = v.wEst >= v.cwndPrior || c.has('cubic-alpha-one');
    const alpha = isRenoRate ? 1 : (3 * (1 - beta)) / (1 + beta);
    v.wEst += (alpha * c.mss * acked) / c.cwnd;
    if (wCubic(t) < v.wEst && !c.has('cubic-not-reno-friendly') && !c.has('cubic-doubles')) {
      c.cwnd = Math.max(c.cwnd, v.wEst); // 4.3
      return;
    }
    let target = Math.max(wCubic(t + (c.rto.srtt ?? 0) / 1e6), c.cwnd);
    if (!c.has('cubic-target-unbounded')) target = Math.min(target, 1.5 * c.cwnd);
    if (c.has('cubic-doubles')) target = 2 * c.cwnd;
    if (c.has('cubic-never-convex')) target = Math.min(target, Math.max(v.wMax, c.cwnd));
    // 4.4 and 4.5. An ACK of part of a segment earns that part.
    c.cwnd += ((target - c.cwnd) / c.cwnd) * Math.min(acked, c.mss);
  }

  return {
    beta,
    avoidCongestion,
    isSlowStart: () => (c.style.literal ? c.cwnd <= c.ssthresh : c.cwnd < c.ssthresh), // 4.10
    mayGrow: () => !c.wasApplicationLimited || c.has('cubic-grows-application-limited'), // 5.8
    elapse(time) {
      if (v.epoch !== undefined && c.wasApplicationLimited && !c.has('cubic-counts-idle')) v.epoch += time; // 4.2
    },
    onCongestion(cwnd) {
      const converges = c.style.fastConvergence && cwnd < v.wMax; // 4.7
      v.wMax = converges ? (cwnd * (1 + beta)) / 2 : cwnd;
      v.cwndPrior = cwnd;
      if (!c.has('cubic-keeps-epoch')) v.epoch = undefined;
    },
    onTimeout() {
      if (!c.has('cubic-timeout-keeps-wmax')) v.wMax = undefined; // 4.8
      v.epoch = undefined;
    },
    onRestart() {
      if (!c.has('cubic-counts-idle')) v.epoch = undefined;
    },
    /** 4.9.2. The time between the cut and its undoing is left out of t. */
    remember() {
      const [saved, at] = [{ ...v }, c.now];
      return () => {
        v = { ...saved, epoch: saved.epoch === undefined ? undefined : saved.epoch + c.now - at };
      };
    },
  };
}
