const DURATION = /^P(\d+)DT(\d\d)H(\d\d)M(\d\d(?:\.\d+)?)S$/;
const SECONDS = /^(\d+\.\d+)$/;

/**
 * `actual`, with each value that is close enough replaced by the expected one. An exact comparison of the result
 * then fails on real differences only, and its diff shows nothing else.
 */
export function snapTo(expected: any, actual: any): unknown {
  if (isCloseEnough(expected, actual)) return expected;
  if (Array.isArray(actual)) return actual.map((item, index) => snapTo(expected?.[index], item));
  if (typeof actual !== 'object' || actual === null) return actual;
  return Object.fromEntries(
    Object.entries(actual).map(([key, value]) => [key, snapTo(expected?.[key], value)]),
  );
}

function isCloseEnough(expected: any, actual: unknown): boolean {
  if (expected?.$any) return typeof actual === expected.$any;
  if (typeof expected === 'number' && typeof actual === 'number') {
    return Math.abs(actual - expected) <= Math.max(Math.abs(expected), 1) * 1e-9;
  }
  return [DURATION, SECONDS].some(
    (form) => Math.abs(secondsIn(actual, form) - secondsIn(expected, form)) <= 0.001,
  );
}

function secondsIn(value: unknown, form: RegExp): number {
  const parts = typeof value === 'string' ? form.exec(value)?.slice(1).reverse() : undefined;
  return (
    parts?.reduce((sum, part, index) => sum + Number(part) * [1, 60, 3600, 86_400][index], 0) ?? NaN
  );
}
