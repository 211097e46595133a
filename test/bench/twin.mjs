// Builds, for a needless retransmission, another scenario with the very same capture in which it was needed.
// Where there is one, no reader of that capture can call it spurious. Each is checked by playing it.
import { Numbering } from '../../dist/models/network/scenario/numbering.js';
import { dsackOf } from '../../dist/spec/packet.js';
import { addRange, covers, rangeAt } from '../../dist/spec/ranges.js';
import { historyOf } from './score.mjs';

/** The twin's path is this much quicker than its handshake, which leaves time for packets to change places. */
const SPARE_US = 100;

const contentOf = ({ type, timeUs, ...ack }) => JSON.stringify(ack);

/** The ACKs that reached the sender, in the order in which they left, each with the latest time for that. */
function acksOf({ rttUs, seq }, events) {
  const arrivalsUs = new Map();
  for (const event of events.filter(({ type }) => type === 'ack'))
    arrivalsUs.set(contentOf(event), [...(arrivalsUs.get(contentOf(event)) ?? []), event.timeUs]);
  const at = (number) => (number - seq) | 0;
  const acks = events.flatMap((reply) => {
    const arrivalUs = reply.type === 'reply' ? arrivalsUs.get(contentOf(reply))?.shift() : undefined;
    if (arrivalUs === undefined) return [];
    const stampedUs = reply.tsval === undefined ? arrivalUs : reply.timeUs - (reply.timeUs % 1000) + 999;
    const blocks = reply.sack.map((block) => block.map(at));
    const dsack = dsackOf(reply) && blocks.shift();
    const byUs = Math.min(arrivalUs - Math.floor(rttUs / 2), stampedUs);
    return [{ ...reply, ack: at(reply.ack), blocks, dsack, arrivalUs, byUs }];
  });
  for (let index = acks.length - 2; index >= 0; index--)
    acks[index].byUs = Math.min(acks[index].byUs, acks[index + 1].byUs);
  return acks;
}

function packetsOf({ rttUs, seq }, events) {
  const numbering = new Numbering(seq);
  return events
    .filter(({ type }) => type === 'send')
    .map((send) => {
      const { segment, retransmission } = numbering.name(send);
      const left = (send.seq - seq) | 0;
      const [target, first] = retransmission > 0 ? ['retransmission', retransmission] : ['segment', segment];
      const fromUs = send.timeUs + Math.ceil(rttUs / 2);
      return { ...send, left, right: left + send.length, fromUs, name: { target, first, last: first } };
    });
}

/** Delivers each packet as late as the ACKs allow. Each step draws one ACK, which is lost unless it has `seen`. */
class Delivery {
  steps = [];
  held = [];

  constructor(packets, acks, { window, mss, echoDuplicates }) {
    Object.assign(this, { unused: new Set(packets), acks, window, mss, echoDuplicates });
  }

  /** False if no packet is left that could have drawn this ACK. */
  explain(ack) {
    const before = this.steps.length;
    const ready = [...this.unused].filter(({ fromUs }) => fromUs <= ack.byUs);
    const echoed = ready.filter(
      ({ tsval, left }) => tsval !== undefined && tsval === ack.tsecr && left < ack.ack,
    );
    const mayFill = ({ left }) =>
      !rangeAt(this.held, left) && !(this.echoDuplicates && left === ack.dsack?.[0]);
    const filler = echoed.find(mayFill);
    if (filler) this.fill([filler.right, ack.ack], ack);
    this.fill([0, filler?.left ?? ack.ack], ack, filler !== undefined);
    if (filler) this.deliver(filler);
    for (const block of ack.blocks.toReversed()) this.fill(block, ack);
    const isHabit = ack.length > 0 || ack.window > this.window;
    if (ack.dsack) this.deliver(this.reported(ack));
    else if (!isHabit && !filler && echoed.length > 0 && ack.tsecr !== this.echo && this.echo !== undefined)
      this.deliver(this.duplicate(ack, (packet) => echoed.includes(packet)));
    else if (!isHabit && this.steps.length === before) this.deliver(this.early(ack) ?? this.duplicate(ack));
    for (; this.window < ack.window; this.window += this.mss) this.steps.push({ habit: 'update-window' });
    if (ack.length > 0) this.steps.push({ habit: 'peer-data' });
    this.echo = ack.tsecr;
    if (this.steps.length === before || this.isStuck) return false;
    this.steps.at(-1).seen = ack;
    return true;
  }

  /** Late copies go first, which leaves the early ones to draw duplicate ACKs. An echo must not pass them. */
  fill([from, to], { byUs, tsecr }, isBelowEcho = false) {
    const missing = () => rangeAt(this.held, from)?.[1] ?? from;
    for (let at = missing(); !this.isStuck && at < to; at = missing()) {
      const fits = ({ left, right, fromUs }) => left <= at && right > at && right <= to && fromUs <= byUs;
      const copies = [...this.unused].filter(fits);
      const setsEcho = tsecr !== undefined && (isBelowEcho || from === 0);
      this.deliver(setsEcho ? copies[0] : copies.at(-1));
    }
  }

  /** A segment that may have come out of order: no later ACK shows it missing. */
  early({ ack, blocks, byUs }) {
    if (blocks.length > 0) return undefined;
    const isFree = ({ left, fromUs }) =>
      left > ack && fromUs <= byUs && !rangeAt(this.held, left) && !this.acks.some((a) => a.ack === left);
    return [...this.unused].filter(isFree).sort((a, b) => a.left - b.left || b.id - a.id)[0];
  }

  reported(ack) {
    const isIt = ({ left }) => left === ack.dsack[0];
    const isEchoed = (packet) => this.echoDuplicates && isIt(packet) && packet.tsval === ack.tsecr;
    return this.duplicate(ack, isEchoed) ?? this.duplicate(ack, isIt);
  }

  duplicate({ byUs }, fits = () => true) {
    const isSpare = (packet) => packet.fromUs <= byUs && covers(this.held, packet.left, packet.right);
    const isReported = ({ left }) => this.acks.some((ack) => ack.byUs > byUs && ack.dsack?.[0] === left);
    const spares = [...this.unused].filter((packet) => isSpare(packet) && fits(packet));
    return spares.find((packet) => !isReported(packet)) ?? spares[0];
  }

  deliver(packet) {
    this.isStuck ||= packet === undefined;
    if (this.isStuck) return;
    this.unused.delete(packet);
    addRange(this.held, packet.left, packet.right);
    this.steps.push({ packet });
  }
}

/** Packets that arrive at one instant do so in the order of sending, so any other order takes a microsecond. */
function schedule(steps) {
  let [atUs, nextId] = [Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY];
  for (const step of steps.toReversed()) {
    if (step.packet && step.packet.id > nextId) atUs--;
    atUs = Math.min(atUs, step.seen?.byUs ?? atUs);
    nextId = step.packet?.id ?? nextId;
    step.atUs = atUs;
  }
}

function rulesOf(steps, packets, rttUs) {
  const rule = (action, name, amount = 0) => ({ action, ...name, copy: 1, amount });
  const delay = (name, amount) => (amount > 0 ? [rule('delay', name, amount)] : []);
  const delivered = new Set(steps.map(({ packet }) => packet));
  const rules = packets.filter((packet) => !delivered.has(packet)).map(({ name }) => rule('lose', name));
  let last;
  for (const [index, step] of steps.entries()) {
    const ack = { target: 'ack', first: index + 1, last: index + 1 };
    if (step.packet) last = step;
    if (last === undefined) break;
    const { name, fromUs } = last.packet;
    rules.push(...(step.habit ? [rule(step.habit, name, 1)] : delay(name, step.atUs - fromUs)));
    if (step.seen?.options?.ece) rules.push(rule('echo-congestion', ack));
    if (step.seen) rules.push(...delay(ack, step.seen.arrivalUs - Math.floor(rttUs / 2) - last.atUs));
    else rules.push(rule('lose', ack));
  }
  return rules;
}

/** Scenarios to try, in which no copy of its first byte arrives that was sent before `resend`, if one is given. */
function* twinsOf(scenario, events, resend) {
  const base = { ...scenario, rttUs: scenario.rttUs - SPARE_US, gapUs: 0, ackDelayUs: 0 };
  const packets = packetsOf(base, events);
  const acks = acksOf(base, events);
  const at = resend && (resend.seq - scenario.seq) | 0;
  const allowed = packets.filter(
    ({ id, left, right }) => !resend || id >= resend.id || left > at || right <= at,
  );
  for (const echoDuplicates of events[0].timestamps ? [false, true] : [false]) {
    const delivery = new Delivery(allowed, acks, { ...base, echoDuplicates });
    if (!acks.every((ack) => delivery.explain(ack))) continue;
    schedule(delivery.steps);
    yield { ...base, echoDuplicates, rules: rulesOf(delivery.steps, packets, base.rttUs) };
  }
}

/**
 * Tells whether another scenario gives the same bytes as `ours`, though there that frame was needed. No loss
 * or delay excuses a wrong `spurious`, so the opposite is sought only if the receiver `invents` ACKs.
 */
export function twinFinder(scenario, ours, eventsOf, invents = false) {
  const truths = [];
  return (frame, isSpurious) => {
    if (!isSpurious && !invents) return false;
    const isKnown = () => truths.some((truth) => truth.get(frame) === !isSpurious);
    if (isKnown()) return true;
    for (const twin of twinsOf(
      scenario,
      ours.events,
      isSpurious ? ours.packets[frame - 1].event : undefined,
    )) {
      const { capture, truth } = historyOf(eventsOf(twin), scenario.rttUs);
      if (Buffer.compare(capture, ours.capture) === 0) truths.push(truth);
      if (isKnown()) return true;
    }
    return false;
  };
}
