import type { BucketUnit } from '@lib/core';
import type { Computed } from './types/operators.js';

type Amounts = Partial<
  Record<`${'year' | 'quarter' | 'month' | 'week' | 'day' | 'hour' | 'minute' | 'second'}s`, number>
>;

/**
 * A value from one of the server's functions, such as the application's own.
 *
 * @example
 * where('service.team', '=', serverValue<number>('my_team'))
 */
export const serverValue = <T>(func: string, kwargs?: object) =>
  (kwargs ? { func, kwargs } : { func }) as Computed<T>;

/**
 * The server's present.
 *
 * @example
 * where('closed_at', '<', now())
 */
export const now = () => serverValue<Date>('now');

/**
 * Today's date in the request's zone.
 *
 * @example
 * where('due_date', '<', today())
 */
export const today = () => serverValue<Date>('today');

/**
 * That long before the server's present.
 *
 * @example
 * where('created_at', '>=', ago({ days: 7 }))
 */
export const ago = (amounts: Amounts) => serverValue<Date>('ago', amounts);

/**
 * The start of the current unit, or of the one `offset` units later.
 *
 * @example
 * where('created_at', '>=', startOf('month', -1))
 */
export const startOf = (unit: BucketUnit, offset = 0) =>
  serverValue<Date>('start_of', { unit, offset });
