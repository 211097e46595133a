// usage: node test/bench/score-sctp.mjs [RUNS [SEED]]
// Scores `validate` on SCTP captures written from the adversary's scenarios. RUNS is for each profile on each network.
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { validate } from '../../dist/properties/conformance/capture/validate.js';
import { arbitraryFor } from '../../dist/properties/search/batch.js';
import { play, subjectOf } from '../../dist/properties/search/trial.js';
import { traceToPcap } from '../../dist/spec/wire/trace-to-pcap.js';
import { Score } from './score.mjs';

const NETWORKS = ['loss', 'loss,spike,reorder', 'loss,spike,ack-loss', 'loss,ack-reorder'];
/** The INIT and its answer. */
const OPENING_FRAMES = 2;

/** For the frame of each retransmission: whether every chunk of it had an earlier copy that arrived. */
export function sctpTruthOf(events) {
  const arrived = new Set(events.filter(({ fate }) => fate === 'delivered').map(({ id }) => id));
  const hasArrived = new Map();
  const truth = new Map();
  const packets = events.filter(({ type }) => type === 'send' || type === 'ack');
  for (const [index, { id, chunks = [] }] of packets.entries()) {
    const earlier = chunks.map(({ tsn }) => hasArrived.get(tsn));
    for (const { tsn } of chunks) hasArrived.set(tsn, hasArrived.get(tsn) === true || arrived.has(id));
    if (earlier[0] !== undefined) truth.set(OPENING_FRAMES + index + 1, earlier.every(Boolean));
  }
  return truth;
}

export async function scoreSctp({ network, profiles = ['sctp', 'nr-sack'], runs, seed }) {
  const score = new Score();
  for (const [index, id] of profiles.entries()) {
    const subject = subjectOf(id);
    const draw = { seed: 100 * seed + index, numRuns: runs, unbiased: true };
    for (const [number, scenario] of fc.sample(arbitraryFor(subject, network.split(',')), draw).entries()) {
      const events = [];
      play(subject, scenario, (event) => events.push(event));
      const report = await validate(traceToPcap(events, { rttUs: scenario.rttUs }), { profile: 'sctp' });
      score.add(`${id} #${number}`, report, sctpTruthOf(events));
    }
  }
  return score;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const [runs = 100, seed = 1] = process.argv.slice(2).map(Number);
  const scores = {};
  for (const network of NETWORKS) scores[network] = await scoreSctp({ network, runs, seed });
  Score.print(scores);
}
