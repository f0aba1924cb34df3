const INSTALL = 'RollupService.install() builds it';

/** Why a capture is not used, and what to change, by the code that the database gives. */
export const PROBLEMS = {
  database: 'only PostgreSQL has rollups',

  missing: `it is not installed. ${INSTALL}`,
  outdated: `it was installed for another definition, or in another format. ${INSTALL}`,
  unbuilt: `it is only half built. ${INSTALL}`,
  moved: `it was restored from a dump, or its schema or a table was renamed or altered. ${INSTALL}`,
  triggers: `one of its triggers, functions or tables was dropped, disabled or changed. ${INSTALL}`,
  columns: `a column that it reads has been altered, or the rules of its time zone. ${INSTALL}`,
  missed: `a write to the table could not be logged. ${INSTALL}`,
  edited: `its own tables were written to or emptied, so it may differ from the table. ${INSTALL}`,
  owner: `the role that installed it has lost its rights to the tables. ${INSTALL}`,
  security: `the table's row security has been switched on since it was built. ${INSTALL}`,
  differs: `it was found to differ from the table. ${INSTALL}`,

  kind: 'only an ordinary, logged table can have one, without partitions or inheritance',
  types:
    "a column's type or collation in the database is not one that it can hold exactly. Take that " +
    'column out of the rollup, or give it the type that its entity declares',
  not_owner: "only the table's owner may install it",

  privilege:
    'this role may not read all of it and of the table. Grant it SELECT on their tables, and ' +
    'EXECUTE on its functions',
  row_security: 'row security applies to this role. Use a scope on a key instead',
  snapshot: "the table was rewritten or truncated after this transaction's snapshot",
  busy: 'another transaction holds a lock on its tables. Try again when that has ended',
  unlogged:
    'it is unlogged, to keep it out of a publication, so no replica has it. Read from the ' +
    'primary, or set its tables LOGGED',
  odd: 'the table holds a NaN or an infinite amount. It is used again when that row is gone',
} as const;

export type Problem = keyof typeof PROBLEMS;

/** These are over in a moment. */
export const FLEETING: readonly Problem[] = ['snapshot', 'busy'];

/** The SQLSTATE with which the function `check` refuses. */
export const UNUSABLE = 'RU001';

/** With it, those of a missing schema, table, column or function, and of a missing privilege. */
export const REFUSALS = [UNUSABLE, '3F000', '42P01', '42703', '42883', '42501'];
