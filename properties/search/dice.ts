import { Arbitrary, type Random, type Stream, Value } from 'fast-check';

const RESOLUTION = 1 << 20;

/** Handy draws from fast-check's seeded generator. */
export class Dice {
  constructor(private readonly random: Random) {}

  /** From `least` to `most`, both included. */
  between(least: number, most: number): number {
    return this.random.nextInt(Math.floor(least), Math.floor(Math.max(least, most)));
  }

  /** The same from 1 up, with each order of magnitude as likely as the next. */
  scale(least: number, most: number): number {
    const low = Math.max(1, Math.floor(least));
    const share = this.random.nextInt(0, RESOLUTION - 1) / RESOLUTION;
    return Math.floor(low * (Math.max(low, Math.floor(most) + 1) / low) ** share);
  }

  chance(share: number): boolean {
    return this.random.nextInt(0, RESOLUTION - 1) < share * RESOLUTION;
  }

  pick<Choice>(choices: readonly Choice[]): Choice {
    return choices[this.between(0, choices.length - 1)] as Choice;
  }

  /** `usual`, or with that share one of the others. */
  mostly<Choice>(usual: Choice, share: number, others: readonly Choice[]): Choice {
    return this.chance(share) ? this.pick(others) : usual;
  }
}

/** What `draw` gives, and where that is nothing, a value of `others`. Both shrink as the latter do. */
export function drawnWith<Drawn>(
  others: Arbitrary<Drawn>,
  draw: (dice: Dice) => Drawn | undefined,
): Arbitrary<Drawn> {
  return new (class extends Arbitrary<Drawn> {
    generate(random: Random, bias: number | undefined): Value<Drawn> {
      const drawn = draw(new Dice(random));
      return drawn === undefined ? others.generate(random, bias) : new Value(drawn, undefined);
    }

    canShrinkWithoutContext(value: unknown): value is Drawn {
      return others.canShrinkWithoutContext(value);
    }

    shrink(value: Drawn, context: unknown): Stream<Value<Drawn>> {
      return others.shrink(value, context);
    }
  })();
}
