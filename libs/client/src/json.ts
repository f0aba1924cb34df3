/**
 * `JSON.stringify`, except that it throws where JSON would turn a mistake into null, which means
 * "is null".
 */
export function stringify(body: unknown): string {
  return JSON.stringify(body, function (this: Record<string, unknown>, key, value: unknown) {
    const missing =
      value === undefined && (Array.isArray(this) || (key === 'value' && 'operator' in this));
    const invalidDate = value === null && this[key] instanceof Date;
    if (missing || invalidDate || (typeof value === 'number' && !Number.isFinite(value))) {
      throw new TypeError(`A filter cannot be sent with the value ${String(this[key])}.`);
    }
    return typeof value === 'bigint' ? String(value) : value;
  });
}
