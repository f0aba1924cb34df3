export type DatabaseKind = 'postgres' | 'mysql' | 'mariadb' | 'sqlite';

const KINDS: Record<string, DatabaseKind | undefined> = {
  postgres: 'postgres',
  postgresql: 'postgres',
  mysql: 'mysql',
  mariadb: 'mariadb',
  sqlite: 'sqlite',
  sqljs: 'sqlite',
};

/** Without a URL the database is the embedded PostgreSQL. */
export function kindOf(url: string | undefined): DatabaseKind {
  const kind = url ? KINDS[url.split(':')[0]] : 'postgres';
  if (!kind)
    throw new Error(`A database URL starts with one of: ${Object.keys(KINDS).join(', ')}.`);
  return kind;
}

export const databaseKind = kindOf(process.env.DATABASE_URL);
