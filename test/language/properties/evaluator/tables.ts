import { parseDay, parseInstant } from './calendar.js';
import { Exact, Json, seconds } from './values.js';

/** In the form of helpdesk.json. It may have one more table, `resource`, of `ResourceRow`s. */
export type Data = Record<string, any[]>;

/** How an entity is declared. As a row of the data, it is shrunk and printed like any other. */
export interface ResourceRow {
  /** The table's name. */
  id: string;
  /** Those that the entity declares first. */
  relations: string[];
  keepForeignKeys: string[];
  shardKey?: string;
  money?: Record<string, { currency: string; minorUnits?: boolean }>;
}

/** A row that exists: typed values by field, and a list of rows for each relation. */
export type Row = Record<string, any>;

export type FieldType =
  'integer' | 'decimal' | 'double' | 'text' | 'boolean' | 'date' | 'instant' | 'duration' | 'json';

export const FIELDS: Record<string, Record<string, FieldType>> = {
  team: { id: 'integer', name: 'text', region: 'text' },
  user: { id: 'integer', username: 'text', job_title: 'text', age: 'integer' },
  service: { id: 'integer', name: 'text', tier: 'integer', hourly_rate: 'decimal' },
  tag: { id: 'integer', name: 'text' },
  ticket: {
    id: 'integer',
    title: 'text',
    description: 'text',
    state: 'text',
    priority: 'integer',
    score: 'double',
    cost: 'decimal',
    is_urgent: 'boolean',
    flags: 'integer',
    due_date: 'date',
    created_at: 'instant',
    closed_at: 'instant',
    execution_time: 'duration',
    meta: 'json',
  },
  comment: {
    id: 'integer',
    minutes: 'integer',
    body: 'text',
    is_internal: 'boolean',
    created_at: 'instant',
  },
};

/** These also have the column `deleted_at`, which is null in every row that exists. */
export const SOFT_DELETED = ['ticket', 'comment'];

/** The table that holds the key, its relation, the target, and the relation back. */
export const LINKS = [
  ['user', 'team', 'team', 'members'],
  ['user', 'manager', 'user', 'reports'],
  ['service', 'team', 'team', 'services'],
  ['ticket', 'service', 'service', 'tickets'],
  ['ticket', 'assigned_to', 'user', 'assigned_tickets'],
  ['ticket', 'created_by', 'user', 'created_tickets'],
  ['ticket', 'tags', 'tag', 'tickets'],
  ['comment', 'ticket', 'ticket', 'comments'],
  ['comment', 'author', 'user', 'comments'],
];

export const RELATIONS: Record<string, Record<string, { target: string; many: boolean }>> = {};
for (const [table, name, target, inverse] of LINKS) {
  (RELATIONS[table] ??= {})[name] = { target, many: name === 'tags' };
  (RELATIONS[target] ??= {})[inverse] = { target: table, many: true };
}

/** The relations whose foreign keys a table holds. */
export const foreignKeysOf = (table: string): string[] =>
  LINKS.filter(([owner, name]) => owner === table && name !== 'tags').map(([, name]) => name);

/** Computed fields, each the product of a path's value and a number. */
export const COMPUTED: Record<
  string,
  Record<string, { type: FieldType; path: string; factor: number }>
> = {
  ticket: { fee: { type: 'integer', path: 'assigned_to.age', factor: 105 } },
  comment: { charge: { type: 'decimal', path: 'ticket.service.hourly_rate', factor: 2 } },
};

/** The paths that a search looks in, where they are not the lookup. */
export const SEARCHED: Record<string, string[]> = {
  ticket: ['title', 'description', 'service.name', 'tags.name'],
  comment: ['body', 'author.username'],
  team: ['name', 'region'],
};

export const LOOKUPS: Record<string, (row: Row) => string> = {
  service: (row) => row.name,
  tag: (row) => row.name,
  user: (row) => `${row.username} ${row.job_title}`,
};

/** The sample's named measures. */
export const NAMED_MEASURES: Record<string, Record<string, any>> = {
  ticket: {
    spend: { type: 'sum', field: 'cost' },
    urgent: {
      type: 'count',
      filter: { type: 'operator', data: { attribute: 'is_urgent', operator: '=', value: true } },
    },
    spend_per_urgent: {
      type: 'formula',
      expression: { call: 'divide', args: [{ field: 'spend' }, { field: 'urgent' }] },
    },
  },
};

const READERS: Record<FieldType, (stored: any) => unknown> = {
  integer: (stored) => new Exact(stored),
  decimal: (stored) => new Exact(stored),
  double: Number,
  text: String,
  boolean: Boolean,
  date: (stored) => parseDay(stored, 'UTC'),
  instant: (stored) => parseInstant(stored, 'UTC'),
  duration: seconds,
  json: (stored) => new Json(stored),
};

/** A field's value behind to-one relations. */
const behind = (row: Row, path: string) =>
  path.split('.').reduce((from, name) => [from?.[name]].flat()[0], row) ?? null;

/** The codes in the data to which ISO 4217 does not give two decimals. */
const DECIMALS = { JPY: 0, KWD: 3 };

/** Notes the currency of each amount that is stored, and turns minor units into the decimal. */
function readMoney(row: Row, money: ResourceRow['money'] = {}): void {
  for (const [field, { currency, minorUnits }] of Object.entries(money)) {
    if (row[field] === null) continue;
    const code = behind(row, currency)?.trim().toUpperCase() ?? null;
    row.currencies[field] = code;
    if (minorUnits) row[field] = code === null ? null : row[field].div(10 ** (DECIMALS[code] ?? 2));
  }
}

/** Links the rows that exist. The others are simply left out, so no path can reach them. */
export function link(
  data: Data,
  inScope: (table: string, stored: any) => boolean = () => true,
): Record<string, Row[]> {
  const tables: Record<string, Row[]> = {};
  for (const [table, fields] of Object.entries(FIELDS)) {
    const existing = data[table].filter((stored) => !stored.deleted_at && inScope(table, stored));
    tables[table] = existing.map((stored) => {
      const row: Row = { stored, deleted_at: null, keptKeys: {}, currencies: {} };
      for (const [name, type] of Object.entries(fields))
        row[name] = stored[name] === null ? null : READERS[type](stored[name]);
      for (const name in RELATIONS[table]) row[name] = [];
      return row;
    });
  }
  for (const [table, name, target, inverse] of LINKS) {
    const isKept = data.resource?.find(({ id }) => id === table)?.keepForeignKeys.includes(name);
    for (const row of tables[table]) {
      row[name] = tables[target].filter((other) =>
        [row.stored[name]].flat().includes(other.stored.id),
      );
      for (const other of row[name]) other[inverse].push(row);
      // A kept key outlives its row's deletion, but not its scope.
      const kept = isKept && data[target].find(({ id }) => id === row.stored[name]);
      if (kept && inScope(target, kept)) row.keptKeys[name] = new Exact(kept.id);
    }
  }
  for (const [table, rows] of Object.entries(tables)) {
    for (const row of rows) {
      for (const [name, { path, factor }] of Object.entries(COMPUTED[table] ?? {}))
        row[name] = behind(row, path)?.times(factor) ?? null;
      readMoney(row, data.resource?.find(({ id }) => id === table)?.money);
    }
  }
  return tables;
}
