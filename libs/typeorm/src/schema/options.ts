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

/** What an entity's metadata cannot tell. Columns are named by their property. */
export interface TableOptions {
  /** Number columns that hold a duration, each with its unit. An interval column is one already. */
  readonly durations?: Readonly<Record<string, DurationUnit>>;
  /** The column by which the table is partitioned over other servers. */
  readonly shardKey?: string;
  /** The virtual columns whose SQL raises no error on any row. */
  readonly infallible?: readonly string[];
}

export interface SchemaOptions {
  /** The IANA zone of the instants in columns that have none. */
  readonly storedTimezone: string;
  /** Asked once for each entity, at start. */
  tableOptions?(metadata: EntityMetadata): TableOptions | undefined;
}
