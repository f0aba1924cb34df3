import { invalidRequest } from '../errors.js';
import { typeStandingFor } from '../functions/growth.js';
import { column, TRUE } from '../model/build.js';
import type { AggregationQuery, Selection } from '../model/query.js';
import type { Column, Table } from '../model/schema.js';
import type { ParsedRequest } from '../parse/syntax.js';
import { canonical } from '../resources/names.js';
import { type LocalNames, localTime, type ResolveContext } from './context.js';

/** An answer's rows are like those of a view: they have no key and no relations. */
const ANSWER: Table = { name: 'The answer', location: [], key: [], properties: new Map() };

/**
 * Sets up the stage that reads `query`'s answer. Its fields are that answer's keys and results.
 * The client could have asked for the answer itself, so every one of them is open to every use.
 */
export function stageAfter(
  query: AggregationQuery,
  request: ParsedRequest,
  before: ResolveContext,
): { rows: Omit<Selection, 'filter'>; context: ResolveContext } {
  const time = localTime(request, before.time.calendar, 'timezone');
  if (time.zone !== before.time.zone) {
    throw invalidRequest("The time zone is the first stage's.", 'timezone');
  }
  const outputs = [...query.keys, ...query.results];
  // The columns are numbered, since a client's names never reach the SQL.
  const columns = outputs.map(({ value }, i): Column => ({
    name: `c${i}`,
    type: typeStandingFor(value),
    nullable: true,
    unique: false,
  }));
  const values = columns.map((one) => column([], one));
  const spelled = outputs.map(({ name }) => name);
  const names: LocalNames = {
    find(name) {
      const index = spelled.includes(name)
        ? spelled.indexOf(name)
        : spelled.map(canonical).indexOf(canonical(name));
      return index < 0 ? undefined : () => Promise.resolve({ value: values[index] });
    },
    all: () => spelled,
  };
  const row = { place: {}, names, hops: 0, identity: values.slice(0, query.keys.length) };
  return {
    rows: { table: { ...ANSWER }, visible: TRUE, stage: { query, columns } },
    context: { ...before, row, time: { ...before.time, ...time } },
  };
}
