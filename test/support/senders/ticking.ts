/** A sender whose timers hang on a periodic tick, as in an embedded stack. It may stop the tick when it has none. */
export function ticking(sender, periodUs, { rests = false } = {}) {
  let [latest, dueUs] = [{}, Infinity];
  return (message) => {
    const { type, now } = message;
    const isIdle = type === 'timer' && now < dueUs;
    if (!isIdle) latest = sender(message);
    dueUs = latest.wake ?? Infinity;
    const wake = rests && dueUs === Infinity ? null : (Math.floor(now / periodUs) + 1) * periodUs;
    return isIdle ? { wake, cwnd: latest.cwnd, ssthresh: latest.ssthresh } : { ...latest, wake };
  };
}
