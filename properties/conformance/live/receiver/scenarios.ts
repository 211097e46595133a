import { Arbitrary, type Random, Stream, Value } from 'fast-check';
import { DEFAULT_SCENARIO, type Scenario, type ScriptedSend } from '../../../../spec/scenario/scenario.js';
import { seqAdd } from '../../../../spec/sequence.js';
import { MILLISECOND_US as MS } from '../../../../spec/units.js';
import { Dice } from '../../../search/dice.js';
import { nearWrap } from '../../../search/draw-connection.js';

/** Every TCP takes segments of this size (RFC 9293, 3.7.1). All are full, since a small one need not hasten an ACK. */
const MSS = 500;
/** So many pauses outlast a delayed ACK, and a real clock has time for no more. */
const LONG_PAUSES = 3;

/** The order in which segments arrive, by their places. A place that is no whole number overlaps two others. */
function drawArrivals(dice: Dice): number[] {
  const places = Array.from({ length: dice.scale(1, 24) }, (_, index) => index);
  const any = (): number => dice.between(0, places.length - 1);
  const later = (index: number): number => index + dice.scale(1, places.length);
  const changes = [
    () => places.length > 1 && places.splice(any(), 1),
    (index = any()) => places.splice(later(index), 0, ...places.splice(index, 1)),
    (index = any()) => places.splice(later(index), 0, places[index] as number),
    (index = any()) => places.splice(later(index), 0, (places[index] as number) + 0.5),
  ].filter(() => dice.chance(0.55));
  for (let left = changes.length > 0 ? dice.scale(1, 8) : 0; left > 0; left--) dice.pick(changes)();
  return places;
}

/** Segments that are lost, late, doubled and cut anew on their way to a receiver. */
export class Arrivals extends Arbitrary<Scenario> {
  generate(random: Random): Value<Scenario> {
    const dice = new Dice(random);
    const places = drawArrivals(dice);
    const wraps = dice.chance(0.2);
    const seq = wraps ? nearWrap(dice, places.length * MSS) : DEFAULT_SCENARIO.seq;
    const gapsMs = dice.pick([[1], [30], [1, 1, 1, 30, 120], [1, 30, 30, 600]]);
    let [atUs, pauses] = [0, 0];
    const sends = places.map((place): ScriptedSend => {
      const send = { seq: seqAdd(seq, place * MSS), length: MSS, atUs };
      const gapMs = dice.pick(gapsMs);
      atUs += (gapMs > 100 && ++pauses > LONG_PAUSES ? 1 : gapMs) * MS;
      return send;
    });
    const options = dice.pick([
      null,
      ['sack'],
      ['timestamps'],
      ['sack', 'timestamps'],
      ['sack', 'timestamps'],
    ] as const);
    const tsval = wraps && options !== null ? nearWrap(dice, atUs / MS) || 1 : DEFAULT_SCENARIO.tsval;
    return new Value(
      { ...DEFAULT_SCENARIO, profile: 'receiver', mss: MSS, seq, tsval, options, sends },
      undefined,
    );
  }

  canShrinkWithoutContext(_: unknown): _ is Scenario {
    return false;
  }

  shrink(): Stream<Value<Scenario>> {
    return Stream.nil();
  }
}

/** Scenarios one step simpler: from the usual numbers, with fewer segments or options, or with their gaps closed. */
export function* simplerArrivals(scenario: Scenario): Generator<Scenario> {
  const { sends, seq, options } = scenario;
  const moved = (by: number): ScriptedSend[] =>
    sends.map((send) => ({ ...send, seq: seqAdd(send.seq, -by) }));
  yield { ...scenario, seq: DEFAULT_SCENARIO.seq, sends: moved(seq) };
  yield { ...scenario, tsval: DEFAULT_SCENARIO.tsval };
  for (const index of options?.keys() ?? [])
    yield { ...scenario, options: options?.length === 1 ? null : (options?.toSpliced(index, 1) ?? null) };
  for (let count = 1; count < sends.length; count *= 2) yield { ...scenario, sends: sends.slice(0, count) };
  if (sends.length > 1)
    for (const index of sends.keys()) yield { ...scenario, sends: sends.toSpliced(index, 1) };
  const rest = moved(MSS).filter((send) => ((send.seq - seq) | 0) >= 0);
  if (rest.length > 0) yield { ...scenario, sends: rest };
  // Where the wrap matters, the same from a later start.
  const later = rest.map((send) => ({ ...send, seq: seqAdd(send.seq, MSS) }));
  if (later.length > 0 && seq !== DEFAULT_SCENARIO.seq)
    yield { ...scenario, seq: seqAdd(seq, MSS), sends: later };
  yield { ...scenario, sends: sends.map((send, index) => ({ ...send, atUs: index * MS })) };
}
