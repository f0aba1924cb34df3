import { double } from './numbers.js';

/** `number` is not zero. */
function inDigits(number: string, digits: number): string {
  const shift = `(${digits - 1} - FLOOR(LOG10(ABS(${number}))))`;
  return double(`CONCAT(ROUND(${number} * POW(10, ${shift})), 'e', -${shift})`);
}

/**
 * A FLOAT as the double of its shortest decimal. A plain cast would make 0.1 0.10000000149, and its
 * own text has only six digits, so longer ones are tried until one reads back as the same FLOAT.
 */
export function fromSingle(float: string): string {
  const printed = double(`CONCAT(${float})`);
  const tried = [printed, ...[7, 8, 9].map((digits) => inDigits(float, digits))].map(
    (decimal) => `WHEN CAST(${decimal} AS FLOAT) = ${float} THEN ${decimal}`,
  );
  // The largest FLOAT's decimal is too large to be cast, and a FLOAT(53) is a double already.
  const isWhole = `ABS(${float}) > 3.4028234e38 OR ${printed} = ${float}`;
  return `CASE WHEN ${isWhole} THEN ${double(float)} ${tried.join(' ')} ELSE ${double(float)} END`;
}

/**
 * A text that reads back as the same double. Outside JSON it is rounded or cut to 22 characters or
 * so. Adding zero drops the fixed number of decimals that a DOUBLE(10, 2) is printed with.
 */
export const losslessText = (float: string): string =>
  `NULLIF(CAST(JSON_EXTRACT(JSON_ARRAY(${float} + 0e0), '$[0]') AS CHAR(40)), 'null')`;
