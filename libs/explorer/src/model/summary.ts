import type { AnswerRow } from '@lib/core';
import { withKeys } from './exploration.js';
import { planOf, type KeyColumn, type Plan } from './plan.js';
import type { Question } from './question.js';
import { MARKERS } from './value-text.js';

/** A count that is asked for beside the user's measures, to tell which rows only fill a gap. */
const ROWS = '_rows';

/** An aggregation's answer, ready to be shown. */
export class Summary {
  private constructor(
    readonly question: Question,
    readonly plan: Plan,
    /** The groups, with those that fill gaps in time. */
    readonly groups: AnswerRow[],
    readonly total?: AnswerRow,
  ) {}

  static async fetch(
    question: Question,
    signal: AbortSignal,
    exploration = question.exploration,
  ): Promise<Summary> {
    const { schema, catalog, labels } = question;
    const plan = planOf(exploration, schema);
    const { request, keys } = plan;
    const aggregations = { ...request.aggregations };
    if (request.fill) aggregations[ROWS] = { type: 'count' };
    const rows = await catalog.api.aggregate(
      schema.resource,
      { ...request, aggregations, drill_down: keys.length > 0 || undefined },
      signal,
    );

    const groups = withOtherInPlace(
      rows.filter((row) => !row._total),
      keys,
    );
    for (const { name, field } of keys.filter((key) => schema.valueOf(key.field).isRelation)) {
      const related = groups.filter((row) => row._other !== name).map((row) => row[name]);
      await labels.load(field.path, related);
    }
    const total = rows.find((row) => row._total);
    return new Summary(question, plan, groups, total);
  }

  /** The same question by fewer keys, such as the totals at the edge of a pivot table. */
  margin(keys: KeyColumn[], signal: AbortSignal): Promise<Summary> {
    const { exploration } = this.question;
    const measures = exploration.measures.map((measure) => ({ ...measure, derived: undefined }));
    const fields = keys.map(({ field }) => field);
    return Summary.fetch(
      this.question,
      signal,
      withKeys({ ...exploration, measures, totals: false }, fields),
    );
  }

  /** The groups that a table lists. An empty period says something only in a derived column. */
  get listed(): AnswerRow[] {
    const hasDerived = this.plan.measures.some(({ of }) => of);
    return hasDerived ? this.groups : this.groups.filter((row) => row[ROWS] !== 0);
  }

  keyText(row: AnswerRow, { name, field }: KeyColumn): string {
    return row._other === name ? MARKERS.other : this.question.keyText(row[name], field);
  }

  /** The keys that a row has a value for: a total has none for those that it rolls up. */
  keysOf(row: AnswerRow): KeyColumn[] {
    return this.plan.keys.filter(({ name }) => name in row && !row._total?.includes(name));
  }

  rowText(row: AnswerRow): string {
    const parts = this.keysOf(row).map((key) => `${key.label}: ${this.keyText(row, key)}`);
    return parts.join(', ') || 'all groups';
  }
}

/** Tells Other from a real group of that name, and null from the text "null". */
export const identity = (row: AnswerRow, keys: KeyColumn[]) =>
  JSON.stringify(keys.map(({ name }) => [row[name], row._other === name]));

/** One row for each combination of these keys, by its identity, in the order of the rows. */
export const distinct = (rows: AnswerRow[], keys: KeyColumn[]) =>
  new Map(rows.map((row) => [identity(row, keys), row]));

/** The server lists all of Other last. A reader looks for March's Other among March's rows. */
function withOtherInPlace(rows: AnswerRow[], keys: KeyColumn[]): AnswerRow[] {
  const ranked = keys.findIndex(({ name }) => rows.some((row) => row._other === name));
  if (ranked < 1) return rows;
  const before = keys.slice(0, ranked);
  const places = new Map([...distinct(rows, before).keys()].map((id, place) => [id, place]));
  const placeOf = (row: AnswerRow) => places.get(identity(row, before)) as number;
  return rows.toSorted((a, b) => placeOf(a) - placeOf(b));
}
