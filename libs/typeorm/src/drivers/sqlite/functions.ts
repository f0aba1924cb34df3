import { type ErrorCode, QueryError } from '@lib/core';
import { SQLITE_FUNCTIONS } from '@lib/sql';

type SqliteFunction = (typeof SQLITE_FUNCTIONS)[string];

export interface BetterSqlite3 {
  function(name: string, options: { deterministic: boolean }, implementation: SqliteFunction): void;
}

export interface SqlJs {
  create_function(name: string, implementation: SqliteFunction): void;
  export(): Uint8Array;
}

const REFUSAL = /^refused (\w+): (.*)/s;

export function installOnBetterSqlite3(database: BetterSqlite3): void {
  for (const [name, implementation] of Object.entries(SQLITE_FUNCTIONS)) {
    database.function(name, { deterministic: true }, implementation);
  }
}

/** Exporting, and so saving, reopens the database without its functions. */
export function installOnSqlJs(database: SqlJs): void {
  const install = (): void => {
    for (const [name, implementation] of Object.entries(SQLITE_FUNCTIONS)) {
      database.create_function(name, refusingInText(implementation));
    }
  };
  const exportFile = database.export.bind(database);
  database.export = () => {
    const file = exportFile();
    install();
    return file;
  };
  install();
}

/** Only text gets through sql.js from a function to the statement's caller. */
function refusingInText(implementation: SqliteFunction): SqliteFunction {
  const wrapped: SqliteFunction = (...values) => {
    try {
      return implementation(...values);
    } catch (error) {
      // eslint-disable-next-line @typescript-eslint/only-throw-error
      throw error instanceof QueryError ? `refused ${error.code}: ${error.message}` : String(error);
    }
  };
  return Object.defineProperty(wrapped, 'length', { value: implementation.length });
}

/** The error that one of the functions threw, if that is why the statement failed. */
export function refusalOf(error: Error): QueryError | undefined {
  if (error instanceof QueryError) return error;
  const [, code, message] = REFUSAL.exec(error.message) ?? [];
  return code ? new QueryError(code as ErrorCode, message, undefined, { cause: error }) : undefined;
}
