// The little that is used of `@duckdb/node-api`. It is an optional peer, so it is loaded only when
// the column store is on, and its own types are not at hand.

export interface Chunk {
  readonly rowCount: number;
  getRows(): unknown[][];
  getColumnValues(position: number): unknown[];
}

export interface NativeResult {
  readonly rowsChanged: number;
  columnNames(): string[];
  fetchChunk(): Promise<Chunk | null>;
  closeSync(): void;
}

export interface NativeConnection {
  run(text: string, values?: unknown[]): Promise<NativeResult>;
  stream(text: string, values?: unknown[]): Promise<NativeResult>;
  registerScalarFunction(definition: unknown): void;
  interrupt(): void;
  closeSync(): void;
}

export interface NativeInstance {
  connect(): Promise<NativeConnection>;
  closeSync(): void;
}

export interface NativeVector {
  setItem(row: number, value: unknown): void;
  flush(): void;
}

export interface Driver {
  readonly INTEGER: unknown;
  readonly VARCHAR: unknown;
  readonly DuckDBInstance: {
    create(path: string, settings: Record<string, string>): Promise<NativeInstance>;
  };
  readonly DuckDBScalarFunction: {
    create(definition: {
      name: string;
      parameterTypes: unknown[];
      returnType: unknown;
      mainFunction(
        info: { setError(message: string): void },
        input: Chunk,
        output: NativeVector,
      ): void;
    }): unknown;
  };
  version(): string;
}

const PACKAGE = '@duckdb/node-api';
/** Its SQL was checked against PostgreSQL's answers in this version. */
const MAJOR_VERSION = 'v2.';

export async function loadDriver(): Promise<Driver> {
  const advice = `The column store needs version 2 of ${PACKAGE}: npm install ${PACKAGE}`;
  const driver = (await import(PACKAGE).catch((cause: unknown) => {
    throw new Error(advice, { cause });
  })) as Driver;
  if (!driver.version().startsWith(MAJOR_VERSION)) throw new Error(advice);
  return driver;
}
