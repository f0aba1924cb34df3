import fc from 'fast-check';

/** Seeded choices, for generators that are easier to read as plain functions. */
export class Dice {
  constructor(private readonly random: fc.Random) {}

  int(min: number, max: number): number {
    return this.random.nextInt(min, max);
  }

  chance(percent: number): boolean {
    return this.int(1, 100) <= percent;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.int(0, items.length - 1)];
  }

  /** Runs one of the generators. */
  either(...generators: (() => any)[]): any {
    return this.pick(generators)();
  }

  maybe<T>(percent: number, generate: () => T): T | undefined {
    return this.chance(percent) ? generate() : undefined;
  }

  list<T>(min: number, max: number, generate: (index: number) => T): T[] {
    return Array.from({ length: this.int(min, max) }, (_, index) => generate(index));
  }

  shuffled<T>(items: readonly T[]): T[] {
    const rest = [...items];
    return items.map(() => rest.splice(this.int(0, rest.length - 1), 1)[0]);
  }

  /** Some of the items, in any order. */
  several<T>(min: number, max: number, items: readonly T[]): T[] {
    return [...new Set(this.list(min, max, () => this.pick(items)))];
  }
}

export function arbitrary<T>(
  generate: (dice: Dice) => T,
  smaller: (value: T) => Iterable<T> = () => [],
): fc.Arbitrary<T> {
  return new (class extends fc.Arbitrary<T> {
    generate(random: fc.Random) {
      return new fc.Value(generate(new Dice(random)), undefined);
    }
    canShrinkWithoutContext(_value: unknown): _value is T {
      return false;
    }
    shrink(value: T) {
      return fc
        .stream(smaller(value)[Symbol.iterator]() as IterableIterator<T>)
        .map((each) => new fc.Value(each, undefined));
    }
  })();
}
