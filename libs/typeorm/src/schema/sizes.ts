import type { Table } from '@lib/core';
import type { DataSource } from 'typeorm';
import type { Driver } from '../drivers/driver.js';

const HOUR = 3_600_000;

/**
 * The database's estimates of its tables' rows, kept fresh while the data source is open. They
 * steer only speed.
 */
export async function watchSizes(
  tables: readonly Table[],
  dataSource: DataSource,
  driver: Driver,
): Promise<ReadonlyMap<Table, number | undefined>> {
  const sizes = new Map<Table, number | undefined>();

  async function refresh(): Promise<void> {
    if (!dataSource.isInitialized || !driver.estimateRows) return;
    setTimeout(() => void refresh(), HOUR).unref();
    try {
      const estimates = await driver.estimateRows(tables.map((table) => table.location));
      tables.forEach((table, index) => sizes.set(table, estimates[index]));
    } catch (error) {
      dataSource.logger.log('warn', `The sizes of the tables could not be read. ${String(error)}`);
    }
  }

  await refresh();
  return sizes;
}
