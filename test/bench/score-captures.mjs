// usage: node test/bench/score-captures.mjs FOLDER
// Scores `validate` against ground truth. FOLDER holds NAME.pcap, taken at the sender, and NAME.json with
// `retransmissions: [{ frame, spurious, receiver_frame? }]`; NAME.rcv.pcap, taken at the receiver, is optional.
// With `limitedBy`, the cause that was built in, and `rwndLimitedUs` from the sender's TCP_INFO, the time is scored too.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { validate } from '../../dist/properties/conformance/capture/validate.js';
import { Score } from './score.mjs';

const [folder] = process.argv.slice(2);
if (!folder) throw new Error('usage: node test/bench/score-captures.mjs FOLDER');

const scores = { sender: new Score(), receiver: new Score(), 'both ends': new Score() };
const times = { 'captures with a cause': 0, 'limitedBy right': 0, "receiver's share within 10%": 0 };
for (const file of readdirSync(folder).filter((name) => name.endsWith('.json'))) {
  const base = join(folder, file.slice(0, -'.json'.length));
  const { retransmissions, limitedBy, rwndLimitedUs } = JSON.parse(readFileSync(`${base}.json`, 'utf8'));
  const truthBy = (key) => new Map(retransmissions.filter((r) => r[key]).map((r) => [r[key], r.spurious]));
  const receiver = `${base}.rcv.pcap`;
  const sides = [
    ['sender', `${base}.pcap`, 'frame'],
    ...(existsSync(receiver) ? [['receiver', receiver, 'receiver_frame']] : []),
  ];
  for (const [side, path, key] of sides) {
    const report = await validate(path);
    // The truth is about the first flow.
    const [flow] = report.flows;
    scores[side].add(file, { flows: [flow] }, truthBy(key));
    if (limitedBy === undefined) continue;
    const isNear = Math.abs(flow.timeUs.receiver - rwndLimitedUs) <= flow.durationUs / 10;
    times['captures with a cause']++;
    times['limitedBy right'] += flow.limitedBy === limitedBy;
    times["receiver's share within 10%"] += isNear;
  }
  if (!existsSync(receiver)) continue;
  const { flows } = await validate(`${base}.pcap`, { receiver });
  scores['both ends'].add(file, { flows: flows.slice(0, 1) }, truthBy('frame'));
}
Score.print(scores);
if (times['captures with a cause'] > 0) console.table(times);
process.exitCode = Object.values(scores).some(({ faults }) => faults.length > 0) ? 1 : 0;
