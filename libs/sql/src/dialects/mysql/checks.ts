// MySQL answers a bad conversion with a warning and some value, and a SELECT cannot raise an error
// of its own. An overflow is an error, so `EXP(1000)` stands in for one. The server quotes the
// expression in its message, so the exponent also tells which check failed.

const EXPONENTS = { invalid_value: 1000, limit_exceeded: 2000 };

/** `value` if `isValid` is true, null if that is null, and otherwise the statement fails. */
export function checked(
  isValid: string,
  value: string,
  failure: keyof typeof EXPONENTS = 'invalid_value',
): string {
  // With `isValid` in it, the overflow is no constant, which the server would compute in advance.
  const fail = `EXP(${EXPONENTS[failure]} + ${isValid})`;
  return `CASE WHEN ${isValid} THEN ${value} WHEN ${fail} THEN NULL END`;
}

/** Matches the server's message when a check of a limit failed. */
export const MYSQL_LIMIT_CHECK = new RegExp(`^[^']*'exp\\(+${EXPONENTS.limit_exceeded} `);
