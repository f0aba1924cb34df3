import type { Quirks } from '@lib/core';
import { DIALECTS } from '@lib/sql';
import type { DataSource } from 'typeorm';
import type { InspectedColumn, Location } from '../driver.js';
import { equalsLoosely } from './collations.js';

const COLUMNS = `
  SELECT table_name AS owner, column_name AS name, data_type AS type, column_type AS fullType,
    character_set_name AS charset, collation_name AS collated
  FROM information_schema.columns WHERE table_schema = COALESCE(?, DATABASE())`;

const INDEXED = `
  SELECT table_name AS owner, column_name AS name, MIN(seq_in_index) AS place,
    MAX(index_name = 'PRIMARY' OR @@sql_mode LIKE '%NO_ZERO_DATE%') AS isTrusted
  FROM information_schema.statistics WHERE table_schema = COALESCE(?, DATABASE())
  GROUP BY table_name, column_name`;

const VIEWS = `
  SELECT table_name AS owner FROM information_schema.views
  WHERE table_schema = COALESCE(?, DATABASE())`;

/** What COERCIBILITY gives for the text of a table's column. That of a literal is higher. */
const OF_A_COLUMN = 2;
const MOMENTS = ['date', 'datetime', 'timestamp'];
const LONG_TEXTS = ['text', 'mediumtext', 'longtext'];

interface ColumnRow {
  readonly owner: string;
  readonly name: string;
  readonly type: string;
  readonly fullType: string;
  readonly charset: string | null;
  readonly collated: string | null;
}

interface IndexRow extends Pick<ColumnRow, 'owner' | 'name'> {
  readonly place: string;
  readonly isTrusted: string;
}

type Listing = [ColumnRow[], IndexRow[], Pick<ColumnRow, 'owner'>[]];

const quote = (name: string): string => DIALECTS.mysql.quote(name);

/** Asks the server about the columns of some tables, which may be in several databases. */
export async function inspect(
  dataSource: DataSource,
  tables: readonly Location[],
): Promise<InspectedColumn[][]> {
  const listings = new Map<string | undefined, Listing>();
  for (const database of new Set(tables.map((table) => table.at(-2)))) {
    const list = <Row>(sql: string): Promise<Row[]> => dataSource.query(sql, [database ?? null]);
    listings.set(database, [await list(COLUMNS), await list(INDEXED), await list(VIEWS)]);
  }
  const inspected: InspectedColumn[][] = [];
  for (const table of tables) {
    inspected.push(await inspectTable(dataSource, table, listings.get(table.at(-2)) as Listing));
  }
  return inspected;
}

async function inspectTable(
  dataSource: DataSource,
  table: Location,
  [columns, indexed, views]: Listing,
): Promise<InspectedColumn[]> {
  const isOwn = ({ owner }: { owner: string }): boolean => owner === table.at(-1);
  const from = `FROM ${table.map(quote).join('.')}`;

  /**
   * Reading a zero date as null keeps an index from serving a sort. So an indexed column is read
   * as it is if it holds none. That is quick to find out for the first column of an index. A later
   * one is trusted if it is part of the key, or if the server refuses to write zero dates.
   */
  async function mayHoldZeroDates(name: string): Promise<boolean> {
    const index = indexed.find((row) => isOwn(row) && row.name === name);
    if (!index) return true;
    if (Number(index.place) > 1) return !Number(index.isTrusted);
    const [{ month }] = await dataSource.query<[{ month: unknown }]>(
      `SELECT MONTH(MIN(${quote(name)})) AS month ${from}`,
    );
    return month !== null && Number(month) === 0;
  }

  async function isLiteralText(name: string): Promise<boolean> {
    const [{ rank }] = await dataSource.query<[{ rank: unknown }]>(
      `SELECT COERCIBILITY(MAX(${quote(name)})) AS \`rank\` ${from} WHERE FALSE`,
    );
    return Number(rank) > OF_A_COLUMN;
  }

  async function quirksOf({ name, type, charset, collated }: ColumnRow): Promise<Quirks> {
    if (MOMENTS.includes(type)) return { zeroDates: await mayHoldZeroDates(name) };
    if (!charset || !collated) return {};
    if (views.some(isOwn) && (await isLiteralText(name))) return { isLiteralText: true };
    const isLong = LONG_TEXTS.includes(type);
    const quirks = { isLong, collation: collated, equalsLoosely: equalsLoosely(collated) };
    return charset === 'utf8mb4' ? quirks : { ...quirks, charset };
  }

  const inspected: InspectedColumn[] = [];
  for (const column of columns.filter(isOwn)) {
    const isBitField = column.type === 'bit' && column.fullType !== 'bit(1)';
    const type = isBitField ? column.fullType : undefined;
    inspected.push({ name: column.name, type, quirks: await quirksOf(column) });
  }
  return inspected;
}
