// The database sees only the stored side of a transformer. These refuse what it would get wrong.
import { QueryError } from '../errors.js';
import type { Expr } from '../model/expr.js';
import { isOneOf, MOMENTS } from '../model/types.js';

export class StoredOtherwise extends QueryError {}

export function storedOtherwise(consequence: string, at: string | undefined): QueryError {
  const message =
    `This field is stored in another form than it is shown in, so ${consequence}. ` +
    "The resource's option storedAs can say what its column holds.";
  return new StoredOtherwise('type_mismatch', message, at);
}

/** A name that is stored as a number has no letters there, and an encrypted one has others. */
export const hasKnownText = ({ type }: Expr): boolean => !type.codec || !!type.codec.spelling;

export function checkText(value: Expr, at: string): void {
  if (!hasKnownText(value)) throw storedOtherwise('the database does not know its text', at);
}

/** Text such as `05.03.2024` is not in the order of its dates. */
export function checkOrder({ type }: Expr, at?: string): void {
  if (type.codec?.reorders) throw storedOtherwise('the database does not know its order', at);
}

/** The month of a number such as 20240305 is not known. */
export function checkCalendar({ type }: Expr, at: string): void {
  const shown = type.codec?.shown;
  if (shown && isOneOf(shown, MOMENTS)) throw storedOtherwise('it has no parts or buckets', at);
}
