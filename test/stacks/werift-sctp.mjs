// werift-sctp's sender, for `ackspec test --module test/stacks/werift-sctp.mjs --packets --profile sctp`.
// While it answers, it takes over the clock and the timers of its thread.
import { setImmediate as settle } from 'node:timers/promises';
import { SCTP } from 'werift-sctp';

const BINARY_PPID = 53;
const real = { setTimeout, clearTimeout };
const timers = new Set();
let [nowUs, isInside] = [0, false];
let [stack, link, messageBytes, packets] = [];

globalThis.setTimeout = (run, ms) => {
  if (!isInside) return real.setTimeout(run, ms);
  const timer = { run, atUs: nowUs + Math.round(1000 * ms) };
  timers.add(timer);
  return timer;
};
globalThis.clearTimeout = (timer) => timers.delete(timer) || real.clearTimeout(timer);
Date.now = () => nowUs / 1000;

const nextTimer = () => [...timers].sort((a, b) => a.atUs - b.atUs)[0];

function open({ port, peerPort, seq, message }) {
  timers.clear();
  messageBytes = message;
  link = { send: async (bytes) => packets.push(bytes.toString('base64')), close() {} };
  stack = SCTP.client(link, port);
  const beforeFirst = (seq - 1) >>> 0;
  Object.assign(stack, { localTsn: seq, lastSackedTsn: beforeFirst, advancedPeerAckTsn: beforeFirst });
  stack.start(peerPort);
}

export default async function answer(message) {
  // The suite sets its own timer for this answer first.
  await settle();
  [nowUs, isInside, packets] = [message.now, true, []];
  if (message.type === 'open') open(message);
  else if (message.type === 'packet') link.onData(Buffer.from(message.data, 'base64'));
  else if (message.type === 'timer') {
    const timer = nextTimer();
    timers.delete(timer);
    timer.run();
  } else {
    for (let left = message.bytes; left > 0; left -= messageBytes)
      stack.send(0, BINARY_PPID, Buffer.alloc(Math.min(left, messageBytes)));
  }
  await settle();
  stack.heartbeatCancel();
  isInside = false;
  return { packets, wake: nextTimer()?.atUs, cwnd: stack.cwnd, ssthresh: stack.ssthresh };
}
