import type { EntityMetadata } from 'typeorm';

export const MICROS_PER_UNIT = {
  microseconds: 1,
  milliseconds: 1_000,
  seconds: 1_000_000,
  minutes: 60_000_000,
  hours: 3_600_000_000,
  days: 86_400_000_000,
};

export type DurationUnit = keyof typeof MICROS_PER_UNIT;

/**
 * What a column holds, where its type does not say so. Its transformer is then not used.
 *
 * @example
 * defineResource(Order, {
 *   storedAs: { paidAt: 'unix-seconds', total: { decimals: 2 }, gift: { true: 'Y', false: 'N' } },
 * });
 */
export type StoredForm =
  | 'plain'
  | 'uuid'
  | 'iso-date'
  | 'iso-instant'
  | 'unix-seconds'
  | 'unix-milliseconds'
  | 'unix-microseconds'
  | { readonly decimals: number }
  | { readonly true: string | number; readonly false: string | number };

/** What an entity's metadata cannot tell. Columns are named by their property. */
export interface TableOptions {
  /** Number columns that hold a duration, each with its unit. An interval column is one already. */
  readonly durations?: Readonly<Record<string, DurationUnit>>;
  readonly storedAs?: Readonly<Record<string, StoredForm>>;
  /** The column by which the table is partitioned over other servers. */
  readonly shardKey?: string;
  /** The virtual columns whose SQL raises no error on any row. */
  readonly infallible?: readonly string[];
}

export interface SchemaOptions {
  /** The IANA zone of the instants in columns that have none. Default: the driver's. */
  readonly storedTimezone?: string;
  /** Asked once for each entity, at start. */
  tableOptions?(metadata: EntityMetadata): TableOptions | undefined;
}
