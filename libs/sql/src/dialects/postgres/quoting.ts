// For definitions of tables and functions, which take no bound values.

export const quote = (name: string): string => `"${name.replaceAll('"', '""')}"`;

export const quotePath = (location: readonly string[]): string => location.map(quote).join('.');

/** What could end a function's body, or be taken for a blank or for indentation in one. */
const SPECIAL = /['\\$@\n\r]/g;

export function quoteText(text: string): string {
  const escaped = text.replace(SPECIAL, (one) => `\\x${Buffer.from(one).toString('hex')}`);
  return escaped === text ? `'${text}'` : `E'${escaped}'`;
}

/** A value in the place of its parameter. Like that, it takes its type from where it stands. */
export function quoteValue(value: unknown): string {
  if (!Array.isArray(value)) return quoteText(String(value));
  const item = (each: string | number | null): string =>
    each === null ? 'NULL' : `"${String(each).replace(/["\\]/g, '\\$&')}"`;
  return quoteText(`{${value.map(item).join()}}`);
}

export const list = (...items: (string | readonly string[])[]): string => items.flat().join(', ');
