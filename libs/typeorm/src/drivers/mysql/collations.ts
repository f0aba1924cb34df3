const charsetOf = (collation: string): string => collation.split('_')[0];
const isBinary = (collation: string): boolean => collation.endsWith('_bin');

/** The sets whose texts the server converts to, or from, without being asked. */
const CONVERTIBLE = /^(utf|ucs2|ascii)/;

/** Even a binary collation ignores spaces at the end, unless it is one of these. */
export const equalsLoosely = (collation: string): boolean => !/(nopad|0900)_bin$/.test(collation);

/** Within a character set, a binary collation wins over one that is not. */
export function collationsClash(one: string, other: string): boolean {
  if (charsetOf(one) === charsetOf(other)) {
    return one !== other && isBinary(one) === isBinary(other);
  }
  return !CONVERTIBLE.test(one) && !CONVERTIBLE.test(other);
}
