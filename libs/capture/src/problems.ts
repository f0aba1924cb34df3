/** What differs between the kinds of capture. `install` names the method that builds one. */
interface Wording {
  readonly install: string;
  readonly database: string;
  readonly types: string;
  readonly row_security: string;
}

export const BUSY = 'another transaction holds a lock on its tables. Try again when that has ended';

/** Why a capture is not used, and what to change, by the code that the database gives. */
export const problemsIn = ({ install, ...own }: Wording) => ({
  ...own,

  missing: `it is not installed. ${install}`,
  outdated: `it was installed for another definition, or in another format. ${install}`,
  unbuilt: `it is only half built. ${install}`,
  moved: `it was restored from a dump, or its schema or a table was renamed or altered. ${install}`,
  triggers: `one of its triggers, functions or tables was dropped, disabled or changed. ${install}`,
  columns: `a column that it reads has been altered, or the rules of its time zone. ${install}`,
  missed: `a write to the table could not be logged. ${install}`,
  edited: `its own tables were written to or emptied, so it may differ from the table. ${install}`,
  owner: `the role that installed it has lost its rights to the tables. ${install}`,
  security: `the table's row security has been switched on since it was built. ${install}`,
  differs: `it was found to differ from the table. ${install}`,

  kind: 'only an ordinary, logged table can have one, without partitions or inheritance',
  distributed: 'Citus manages the table, and a distributed table takes no triggers',
  not_owner: "only the table's owner may install it",

  privilege:
    'this role may not read all of it and of the table. Grant it SELECT on their tables, and ' +
    'EXECUTE on its functions',
  snapshot: "the table was rewritten or truncated after this transaction's snapshot",
  busy: BUSY,
  unlogged:
    'it is unlogged, to keep it out of a publication, so no replica has it. Read from the ' +
    'primary, or set its tables LOGGED',
  odd: 'the table holds a NaN or an infinite amount. It is used again when that row is gone',
});

export type Problem = keyof ReturnType<typeof problemsIn>;

/** These are over in a moment. */
export const FLEETING: readonly Problem[] = ['snapshot', 'busy'];

/** The SQLSTATE with which the function `check` refuses. */
export const UNUSABLE = 'RU001';

/** With it, those of a missing schema, table, column or function, and of a missing privilege. */
export const REFUSALS = [UNUSABLE, '3F000', '42P01', '42703', '42883', '42501'];
