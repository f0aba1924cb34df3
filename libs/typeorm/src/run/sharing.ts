import type { Statement } from '@lib/sql';
import type { DataSource } from 'typeorm';
import type { Site } from '../sites.js';
import type { Connection } from './connection.js';
import type { Sending } from './runner.js';
import { statementKey } from './statement-key.js';

export interface Shareable extends Sending {
  /** Whose rows a connection shows. With `false`, nothing is merged or cached. */
  partition?(): string | false;
}

/**
 * Decides which requests may have the same result, where the option `cache` lets any. A statement
 * holds its caller's scopes, but its rows also depend on the connection: its transaction, and the
 * policies of row security.
 */
export class Sharing {
  /** The data sources whose `manager` goes by the async context, as in typeorm-transactional. */
  private readonly ambient = new Set<DataSource>();

  constructor(private readonly own: DataSource) {}

  /** Equal for the statements that may share, as far as can be told without a connection. */
  keyOf(statement: Statement, { dataSource }: Site, asked: Shareable): string | undefined {
    const { manager, lender, primary } = asked;
    if (manager?.queryRunner || this.isInAmbientTransaction(dataSource)) return undefined;
    const isElsewhere = manager ? dataSource !== this.own : !!lender;
    const partition = asked.partition?.();
    if (partition === false || (isElsewhere && !partition)) return undefined;
    return statementKey(statement, [dataSource.driver.database, isElsewhere, partition, !!primary]);
  }

  /** Whether the rows that this connection has just given are for its caller alone. */
  async isPrivate(statement: Statement, connection: Connection, asked: Shareable) {
    const { queryRunner, driver } = connection;
    if (this.isInAmbientTransaction(queryRunner.connection)) return true;
    if (asked.partition || !driver.hasRowSecurity) return false;
    // This is asked each time, since a migration can add a policy at any moment.
    const native: unknown = await queryRunner.connect();
    return connection.attempt(() => driver.hasRowSecurity!(native, statement.text));
  }

  /** Under `runIn` it is not known beforehand which data source a request gets, so any counts. */
  private isInAmbientTransaction(dataSource: DataSource): boolean {
    if (Object.getOwnPropertyDescriptor(dataSource, 'manager')?.get) this.ambient.add(dataSource);
    return [...this.ambient].some(({ manager }) => !!manager.queryRunner);
  }
}
