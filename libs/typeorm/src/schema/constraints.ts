import { type DataSource, type EntityMetadata, Table } from 'typeorm';
import { isView } from './metadata.js';

/**
 * What the database really enforces. Plans rely on an entity's word that a column is unique or
 * never null, and that a foreign key leads to a row. Where migrations make the tables that can be
 * untrue, and a page would then skip rows. A table that is not there yet is taken at its word.
 */
export class Constraints {
  private constructor(private readonly tables: ReadonlyMap<EntityMetadata, Table | undefined>) {}

  static async read(dataSource: DataSource): Promise<Constraints> {
    const { driver, entityMetadatas, options } = dataSource;
    // TypeORM has just made these tables from their entities.
    const entities = entityMetadatas.filter(
      (entity) => !isView(entity) && !(options.synchronize && entity.synchronize),
    );
    const paths = new Set(entities.map(({ tablePath }) => tablePath));
    const tables = await tablesAt([...paths], dataSource);
    const pathOf = (target: Table | EntityMetadata): string => {
      const { database, schema, tableName } = driver.parseTableName(target);
      return [database, schema, tableName].join('.');
    };
    const byPath = new Map(tables.map((table) => [pathOf(table), table]));
    return new Constraints(new Map(entities.map((each) => [each, byPath.get(pathOf(each))])));
  }

  allowsNull(entity: EntityMetadata, column: string): boolean {
    const table = this.tables.get(entity);
    return !!table && (table.findColumnByName(column)?.isNullable ?? true);
  }

  allowsRepeats(entity: EntityMetadata, column: string): boolean {
    const table = this.tables.get(entity);
    if (!table) return false;
    const unique = [
      table.primaryColumns.map(({ name }) => name),
      ...table.uniques.map(({ columnNames }) => columnNames),
      ...table.indices.flatMap((each) => (each.isUnique && !each.where ? [each.columnNames] : [])),
    ];
    return !unique.some((columns) => columns.length === 1 && columns[0] === column);
  }

  allowsOrphans(entity: EntityMetadata, key: readonly string[]): boolean {
    const table = this.tables.get(entity);
    const isOnKey = ({ columnNames }: Table['foreignKeys'][number]): boolean =>
      columnNames.length === key.length && key.every((name) => columnNames.includes(name));
    return !!table && !table.foreignKeys.some(isOnKey);
  }
}

/**
 * TypeORM cannot describe some tables that it has not made, such as one with a generated column.
 * Nothing is then relied on in that table.
 */
async function tablesAt(paths: string[], dataSource: DataSource): Promise<Table[]> {
  if (!paths.length) return [];
  const runner = dataSource.createQueryRunner();
  try {
    return await runner.getTables(paths).finally(() => runner.release());
  } catch (error) {
    const half = paths.length >> 1;
    if (half) {
      const first = await tablesAt(paths.slice(0, half), dataSource);
      return [...first, ...(await tablesAt(paths.slice(half), dataSource))];
    }
    const warning = `The constraints of ${paths[0]} could not be read. ${String(error)}`;
    dataSource.logger.log('warn', warning);
    return [new Table({ name: paths[0] })];
  }
}
