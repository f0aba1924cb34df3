/** Spreadsheets skip leading blanks, and some read the full-width signs as the plain ones. */
const STARTS_FORMULA = /^(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/;
/** A number with too many digits for JSON, or a duration in seconds. */
const NEGATIVE_NUMBER = /^-\d+(?:\.\d+)?$/;
/** Also the separators of other locales, and empty text, which then differs from null. */
const NEEDS_QUOTES = /[",\r\n;\t]|^$/;
/** Most texts meet none of these rules, and one test tells. */
const IS_PLAIN = /^\w[^",\r\n;\t]*$/;

/** One field, as RFC 4180 writes it. A leading apostrophe keeps a formula from running. */
export function cellOf(value: unknown): string {
  if (typeof value === 'string') return IS_PLAIN.test(value) ? value : escaped(value);
  if (value === null || value === undefined) return '';
  if (typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean') {
    return `${value}`;
  }
  const plain: unknown =
    (value as { toJSON?: unknown }).toJSON instanceof Function ? (value as Date).toJSON() : value;
  return escaped(typeof plain === 'string' ? plain : JSON.stringify(plain));
}

function escaped(text: string): string {
  const inert = STARTS_FORMULA.test(text) && !NEGATIVE_NUMBER.test(text) ? `'${text}` : text;
  return NEEDS_QUOTES.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}
