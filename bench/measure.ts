import assert from 'node:assert';

export const median = (values: readonly number[]): number =>
  values.toSorted((a, b) => a - b)[values.length >> 1];

export const geometricMean = (values: readonly number[]): number =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

/** One round is enough to check that a benchmark runs. */
const MOST_ROUNDS = Number(process.env.BENCH_ROUNDS ?? Infinity);

/**
 * The first contender's median, and the others' figures by their median ratio to it within a round.
 * They take turns, and each round starts with the next one, so that a drift of the machine hits all
 * alike.
 */
export async function inTurns(
  contenders: readonly (() => Promise<number>)[],
  rounds: number,
): Promise<number[]> {
  const figures = contenders.map((): number[] => []);
  for (let round = 0; round < Math.min(rounds, MOST_ROUNDS); round++) {
    for (const turn of contenders.keys()) {
      const index = (turn + round) % contenders.length;
      figures[index].push(await contenders[index]());
    }
  }
  const [first] = figures;
  return figures.map(
    (own) => median(first) * median(own.map((figure, round) => figure / first[round])),
  );
}

export const milliseconds = (work: () => Promise<unknown>) => async (): Promise<number> => {
  const started = performance.now();
  await work();
  return performance.now() - started;
};

/** Milliseconds, for work that is too quick to time once. */
export const medianOf =
  (count: number, work: () => Promise<unknown>) => async (): Promise<number> => {
    const each: number[] = [];
    for (let i = 0; i < count; i++) each.push(await milliseconds(work)());
    return median(each);
  };

/**
 * Drivers give numbers as text and instants as dates. Twelve digits leave room for the order in
 * which floats are added.
 */
function comparable(value: unknown): unknown {
  if (value instanceof Date || (typeof value === 'string' && /^\d{4}-\d\d-\d\dT/.test(value)))
    return new Date(value).getTime();
  if (typeof value === 'object' && value !== null) return Object.values(value).map(comparable);
  return value === null || Number.isNaN(Number(value))
    ? value
    : Number(Number(value).toPrecision(12));
}

export function assertSameAnswers(name: string, [ours, ...others]: readonly unknown[]): void {
  assert(Object.keys(ours as object).length, `${name}: the answer is empty.`);
  for (const other of others)
    assert.deepStrictEqual(comparable(other), comparable(ours), `${name}: the answers differ.`);
}

export const times = (ratio: number): string => `${ratio.toFixed(2)}×`;

/** As Markdown, for the manual. */
export function printTable(
  title: string,
  header: readonly string[],
  rows: readonly (readonly string[])[],
): void {
  const lines = [header, header.map(() => '---'), ...rows].map(
    (cells) => `| ${cells.join(' | ')} |`,
  );
  console.log(`\n### ${title}\n\n${lines.join('\n')}`);
}
