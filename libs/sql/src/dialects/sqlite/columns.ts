import type { Column } from '@lib/core';
import type { RenderContext } from '../dialect.js';
import { flagIs, powerOfTen, storedZone, storeFlag } from '../standard/columns.js';
import { readJson, restoredJson } from './escapes.js';
import { integer, secondsOf, wallSeconds } from './values.js';

const ISO_DATE = "'[0-9][0-9][0-9][0-9]-[01][0-9]-[0-3][0-9]*'";

/** A column of any type can hold any value, and other programs write other forms than TypeORM. */
function readInstant(sql: string, zone: string, context: RenderContext): string {
  const anyForm = integer(`cf_instant(${sql}, ${context.bind(zone)})`);
  if (zone !== 'UTC') return anyForm;
  const millis = integer(`SUBSTR(${sql}, 21)`);
  const asTypeOrmWrites = `UNIXEPOCH(SUBSTR(${sql}, 1, 19)) * 1000000 + ${millis} * 1000`;
  return (
    `CASE WHEN ${sql} GLOB '*:[0-9][0-9].[0-9][0-9][0-9]' ` +
    `THEN ${asTypeOrmWrites} ELSE ${anyForm} END`
  );
}

/** A date can have a time after it, or be a number. Every number is less than any text. */
function readDate(sql: string): string {
  const ofNumber = `DATE(${secondsOf(integer(`cf_instant(${sql}, 'UTC')`))}, 'unixepoch')`;
  return `CASE WHEN ${sql} < '' THEN ${ofNumber} ELSE SUBSTR(${sql}, 1, 10) END`;
}

function readUuid(sql: string): string {
  const parts = ['1, 4', '5, 2', '7, 2', '9, 2', '11'].map((at) => `HEX(SUBSTR(${sql}, ${at}))`);
  return `CASE WHEN ${sql} IS NOT NULL THEN LOWER(${parts.join(" || '-' || ")}) END`;
}

export function read(sql: string, column: Column, context: RenderContext): string {
  const { type, storage } = column;
  switch (storage?.as) {
    case 'number':
      // ROUND gives a float, which would lose the last digits of a far instant.
      return (
        `CASE TYPEOF(${sql}) WHEN 'integer' THEN ${sql} * ${storage.microsPerUnit} ` +
        `ELSE ${integer(`ROUND(${sql} * ${storage.microsPerUnit})`)} END`
      );
    case 'iso-text': {
      const value = type.kind === 'date' ? readDate(sql) : readInstant(sql, storage.zone, context);
      return `CASE WHEN ${sql} GLOB ${ISO_DATE} THEN ${value} END`;
    }
    case 'flag':
      return flagIs(sql, storage, true);
    case 'scaled':
      return `(${sql} / ${powerOfTen(storage.decimals)}.0)`;
    case 'bytes':
      return readUuid(sql);
    default:
      return readByType(sql, column, context);
  }
}

function readByType(sql: string, column: Column, context: RenderContext): string {
  switch (column.type.kind) {
    case 'date':
      return readDate(sql);
    case 'instant':
      return readInstant(sql, storedZone(column) ?? 'UTC', context);
    case 'time':
      return integer(`cf_instant('1970-01-01 ' || ${sql}, 'UTC')`);
    case 'json':
      return readJson(sql);
    case 'array':
      return (
        `CASE WHEN ${sql} = '' THEN '[]' WHEN ${sql} <> '' ` +
        `THEN '[' || REPLACE(JSON_QUOTE(${sql} || ''), ',', '","') || ']' END`
      );
    default:
      return sql;
  }
}

export function store(sql: string, column: Column, context: RenderContext): string {
  const { type, storage } = column;
  switch (storage?.as) {
    case 'number':
      return `(${sql} / ${storage.microsPerUnit}.0)`;
    case 'flag':
      return storeFlag(sql, storage);
    case 'scaled':
      return `ROUND(${sql} * ${powerOfTen(storage.decimals)})`;
    case 'bytes':
      return `UNHEX(${sql}, '-')`;
    default:
      break;
  }
  if (type.kind === 'json') return restoredJson(sql);
  if (type.kind === 'time') return `TIME(${sql} / 1000000, 'unixepoch')`;
  if (type.kind !== 'instant') return sql;
  const wall = `DATETIME(${wallSeconds(sql, storedZone(column) ?? 'UTC', context)}, 'unixepoch')`;
  const text = `(${wall} || PRINTF('.%03d', (${sql} - ${secondsOf(sql)} * 1000000) / 1000))`;
  return storage?.as === 'iso-text' ? `(REPLACE(${text}, ' ', 'T') || 'Z')` : text;
}
