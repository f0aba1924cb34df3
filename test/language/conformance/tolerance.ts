// Integers, decimals and durations are compared exactly. The last digits of a double depend on the
// order in which a database adds, so an expected double is marked: `{$double: 0.3}`.

const isObject = (value: unknown) => typeof value === 'object' && value !== null;

function mapMembers(value: any, change: (member: any, key: string | number) => unknown): unknown {
  if (Array.isArray(value)) return value.map(change);
  if (!isObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, change(each, key)]));
}

/** `answer`, with a mark on each number that stands where `model` has a double. */
export function withDoublesOf(model: any, answer: unknown): unknown {
  if (typeof answer === 'number' && model?.$double !== undefined) return { $double: answer };
  return mapMembers(answer, (member, key) => withDoublesOf(model?.[key], member));
}

/**
 * `actual`, with each value that matches a mark replaced by that mark. An exact comparison of the
 * result then fails on real differences only, and its diff shows nothing else.
 */
export function snapTo(expected: any, actual: unknown): unknown {
  if (matchesMark(expected, actual)) return expected;
  return mapMembers(actual, (member, key) => snapTo(expected?.[key], member));
}

function matchesMark(expected: any, actual: unknown): boolean {
  if (expected?.$any) return typeof actual === expected.$any;
  if (expected?.$double === undefined || typeof actual !== 'number') return false;
  return Math.abs(actual - expected.$double) <= Math.max(Math.abs(expected.$double), 1) * 1e-9;
}
