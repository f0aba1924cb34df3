import type { BucketUnit } from '@lib/core';
import type { Computed } from './types/operators.js';

type Amounts = Partial<
  Record<`${'year' | 'quarter' | 'month' | 'week' | 'day' | 'hour' | 'minute' | 'second'}s`, number>
>;

/** A value from one of the server's functions, such as the application's own. */
export const serverValue = <T>(func: string, kwargs?: object) =>
  (kwargs ? { func, kwargs } : { func }) as Computed<T>;

export const now = () => serverValue<Date>('now');
export const today = () => serverValue<Date>('today');
export const ago = (amounts: Amounts) => serverValue<Date>('ago', amounts);

/** The start of the current unit, or of the one `offset` units later. */
export const startOf = (unit: BucketUnit, offset = 0) =>
  serverValue<Date>('start_of', { unit, offset });
