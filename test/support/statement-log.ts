import type { Logger } from 'typeorm';

/** A TypeORM logger that keeps every statement sent, and its bound values at the same index. */
export class StatementLog implements Logger {
  readonly statements: string[] = [];
  readonly parameters: unknown[] = [];

  logQuery(sql: string, parameters: unknown = []) {
    this.statements.push(sql);
    this.parameters.push(parameters);
  }

  clear() {
    this.statements.length = 0;
    this.parameters.length = 0;
  }

  logQueryError() {}
  logQuerySlow() {}
  logSchemaBuild() {}
  logMigration() {}
  log() {}
}
