import { defineResource, type ResourceOptions } from 'nestjs-complex-filter';
import { type DataSource, EntitySchema, type EntitySchemaColumnOptions } from 'typeorm';
import { type AppSetup, startApp, type TestApp } from '../support/index.js';
import { COUNT, queries } from './queries.js';

export type ColumnOptions = string | Record<string, unknown>;

export interface TableSetup extends Pick<AppSetup, 'connection'> {
  /** Beside `id`. A name alone is the type of a nullable column. */
  columns: Record<string, ColumnOptions>;
  /** Statements that fill the table `item`. */
  statements: string[];
  resource?: ResourceOptions;
  others?: EntitySchema[];
}

export function entityOf(name: string, columns: TableSetup['columns'], more: object = {}) {
  const given = Object.entries(columns).map(([property, options]) => [
    property,
    { nullable: true, ...(typeof options === 'string' ? { type: options } : options) },
  ]);
  const all = { id: { type: 'int', primary: true }, ...Object.fromEntries(given) };
  return new EntitySchema<any>({
    name,
    tableName: name.toLowerCase(),
    columns: all as Record<string, EntitySchemaColumnOptions>,
    ...more,
  });
}

/** A column of `type` behind a transformer that lets nulls pass, as most do. */
export const via = (type: string, from: (held: any) => unknown, to: (shown: any) => unknown) => ({
  type,
  transformer: {
    from: (value: unknown) => (value === null ? value : from(value)),
    to: (value: unknown) => (value === null || value === undefined ? value : to(value)),
  },
});

/** An application with the one resource `item`, for the tests of the surrounding block. */
export function useTable({ columns, statements, resource, others = [], connection }: TableSetup) {
  const Item = entityOf('Item', columns);
  let app: TestApp;
  const asked = () => queries(app, Item);
  async function seed(dataSource: DataSource) {
    // One connection, so that a statement can change a setting for those after it.
    const runner = dataSource.createQueryRunner();
    for (const statement of statements) await runner.query(statement);
    await runner.release();
  }
  beforeAll(async () => {
    const resources = [defineResource(Item, resource), ...others];
    // The rows are written as SQL, and not through the driver.
    const options = { storedTimezone: 'UTC', resources };
    app = await startApp({ entities: [Item, ...others], seed, connection, options });
  });
  afterAll(() => app?.close());

  return {
    Item,
    app: () => app,
    matching: (field: string, operator: string, value?: unknown) =>
      asked().matching(field, operator, value),
    measure: (type: string, field: string) => asked().measure(type, field),
    aggregate: (request: object) => asked().aggregate(request),
    /**
     * Each key, with the ids that its drill-down filter selects. Their number must be its count.
     */
    async groups(key: string, settings: object = {}): Promise<[unknown, number[]][]> {
      const request = { ...COUNT, group_by: key, drill_down: true, ...settings };
      const groups: [unknown, number[]][] = [];
      for (const row of await asked().aggregate(request)) {
        const ids = await asked().rows(row._filter);
        expect(ids).toHaveLength(row.n);
        groups.push([row[key], ids]);
      }
      return groups;
    },
  };
}
