import type { Limits } from '../limits.js';
import type { Expr } from '../model/expr.js';
import type { Calendar } from '../model/types.js';
import type { Zone } from '../values/zone.js';

/** The zone and the calendar in which dates are read and cut into days, weeks and months. */
export interface LocalTime {
  readonly zone: Zone;
  readonly calendar: Calendar;
}

/** All that a function knows about the request that calls it. */
export interface FunctionContext extends LocalTime {
  readonly limits: Limits;
  /** The instant at which the request is asked. */
  now(): Expr;
}
