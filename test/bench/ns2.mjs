// The cases that ns-2 and our engines both run. `goodputBps` is ns-2's mean over ten seeds.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const AGENTS = { reno: 'Reno', newreno: 'Newreno', 'sack-recovery': 'Sack1' };

export const CASES_URL = new URL('ns2-cases.json', import.meta.url);
export const CASES = JSON.parse(readFileSync(CASES_URL, 'utf8'));

/**
 * The arguments of `ns`. Of RFC 5681's two ways to grow in congestion avoidance, our machines count what is
 * acknowledged, and ns-2 by default adds 1/cwnd for each ACK. `countsAcks` has it count too.
 */
export function nsArguments(each, seed) {
  return [
    fileURLToPath(new URL('dumbbell.tcl', import.meta.url)),
    ...[AGENTS[each.profile], each.flows, each.rateBps, each.rttMs, each.bufferPackets, each.loss],
    ...[each.durationS, each.ssthreshSegments, each.initialWindow, seed],
    ...(each.countsAcks ? ['windowOption_', 0] : []),
  ].map(String);
}

/** The same set-up as an experiment of ours. */
export function experimentOf(each) {
  return {
    flows: [{ profile: each.profile, count: each.flows }],
    rate: `${each.rateBps}bps`,
    rtt: `${each.rttMs}ms`,
    buffer: each.bufferPackets,
    loss: each.loss,
    duration: `${each.durationS}s`,
    ssthresh: each.ssthreshSegments ?? undefined,
    initialWindow: each.initialWindow,
  };
}
