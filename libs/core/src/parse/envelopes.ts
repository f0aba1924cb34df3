import {
  IsBoolean,
  IsIn,
  IsInt,
  IsObject,
  IsOptional,
  IsString,
  Max,
  Min,
  validateSync,
} from 'class-validator';
import { QueryError } from '../errors.js';
import { child, expectObject, isAbsent } from './shape.js';

/** The checks that refuse a value which cannot be. The others refuse a wrong shape. */
const VALUE_CHECKS = ['isInt', 'isIn', 'min', 'max'];

function IsCount(least: number): PropertyDecorator {
  const most = Number.MAX_SAFE_INTEGER;
  const options = { message: `$property must be a whole number from ${least} to ${most}` };
  const checks = [IsOptional(), IsInt(options), Min(least, options), Max(most, options)];
  return (target, property) => checks.forEach((check) => check(target, property));
}

// Each envelope sets all of its keys, so that an instance lists them. Trees and lists of names have
// parsers of their own.

export class RequestEnvelope {
  aggregations: unknown = undefined;
  group_by: unknown = undefined;
  order_by: unknown = undefined;
  filters: unknown = undefined;
  search: unknown = undefined;
  having: unknown = undefined;
  @IsOptional() @IsObject() annotations?: object = undefined;
  @IsOptional() @IsObject() truncate_rules?: object = undefined;
  limit: unknown = undefined;
  timezone: unknown = undefined;
  week_start: unknown = undefined;
  fiscal_year_start: unknown = undefined;
  timeline: unknown = undefined;
  fill: unknown = undefined;
  totals: unknown = undefined;
  page: unknown = undefined;
  then: unknown = undefined;
  @IsOptional() @IsBoolean() drill_down?: boolean = undefined;
}

export class LimitEnvelope {
  @IsCount(0) limit?: number = undefined;
  @IsCount(0) offset?: number = undefined;
  by_group: unknown = undefined;
  within: unknown = undefined;
  @IsOptional() @IsString() by_aggregation?: string = undefined;
  @IsOptional() @IsBoolean() show_other?: boolean = undefined;
  @IsOptional() @IsString() other_label?: string = undefined;
}

/**
 * The parameters of a GET aggregation that are checked here, rather than as part of the request
 * that they become.
 */
export class QueryStringEnvelope {
  @IsString({ message: 'The parameter aggregation is required' }) aggregation: string = undefined!;
  @IsOptional() @IsIn(['asc', 'desc']) order?: string = undefined;
  @IsCount(0) limit?: number = undefined;
}

export class BatchEnvelope {
  @IsObject() requests: object = undefined!;
}

/**
 * Copies only the envelope's own keys, one level deep: class-transformer would walk a client's
 * whole tree.
 */
export function readEnvelope<T extends object>(
  Envelope: new () => T,
  input: unknown,
  at: string,
): T {
  const envelope = new Envelope();
  for (const [key, value] of Object.entries(expectObject(input, at, Object.keys(envelope)))) {
    if (!isAbsent(value)) Reflect.set(envelope, key, value);
  }
  const [failure] = validateSync(envelope, { stopAtFirstError: true });
  if (!failure) return envelope;
  const [[check, message]] = Object.entries(failure.constraints ?? {});
  const code = VALUE_CHECKS.includes(check) ? 'invalid_value' : 'invalid_request';
  throw new QueryError(code, `${message}.`, child(at, failure.property));
}
