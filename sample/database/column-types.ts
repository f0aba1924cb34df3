import type { ColumnOptions } from 'typeorm';
import { databaseKind, type DatabaseKind } from './kind.js';

// An application on one database writes these in place. This one runs on four.
type ColumnTypes = Record<'label' | 'text' | 'instant' | 'duration' | 'json', ColumnOptions>;

const binary = { charset: 'utf8mb4', collation: 'utf8mb4_bin' };

const mysql: ColumnTypes = {
  label: { type: 'varchar', length: 1000, ...binary },
  text: { type: 'mediumtext', ...binary },
  instant: { type: 'datetime', precision: 6 },
  duration: { type: 'double precision' },
  json: { type: 'json' },
};

const TYPES: Record<DatabaseKind, ColumnTypes> = {
  postgres: {
    label: { type: 'text' },
    text: { type: 'text' },
    instant: { type: 'timestamptz' },
    duration: { type: 'interval' },
    json: { type: 'jsonb' },
  },
  mysql,
  mariadb: mysql,
  sqlite: {
    label: { type: 'text' },
    text: { type: 'text' },
    instant: { type: 'datetime' },
    duration: { type: 'double precision' },
    json: { type: 'json' },
  },
};

export const { label, text, instant, duration, json } = TYPES[databaseKind];
export const money: ColumnOptions = { type: 'decimal', precision: 30, scale: 2 };
