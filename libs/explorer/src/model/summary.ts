import type { AnswerRow, FilterTree } from '@lib/core';
import { and } from '../../../client/src/tree.js';
import type { KeyColumn } from './columns.js';
import { selectionOf } from './drill.js';
import { distinct, identity, withOtherInPlace } from './groups.js';
import { noteCurrencies } from './money.js';
import {
  comesWithGroups,
  namesOf,
  planOf,
  requestOf,
  totalRequest,
  type Plan,
  type Request,
} from './plan.js';
import type { Question } from './question.js';
import { cutText, endsOf, isOverAYear, type Ends } from './timeline.js';
import { MARKERS } from './value-text.js';

/** Begins the names of counts that are asked for only to tell which rows just fill a gap. */
const ROWS = '_rows';

/** An aggregation's answer, ready to be shown. */
export class Summary {
  /** The groups, with those that fill gaps in time. */
  groups: AnswerRow[] = [];
  /** By the names of the keys that they keep, and then by the values of those. */
  private readonly totals = new Map<string, Map<string, AnswerRow>>();

  private constructor(
    readonly question: Question,
    readonly plan: Plan,
    readonly request: Request,
    /** Those of its timeline. */
    readonly ends?: Ends,
  ) {}

  static async fetch(question: Question, signal: AbortSignal): Promise<Summary> {
    const { exploration, schema } = question;
    const ends = exploration.timeline && (await endsOf(exploration, schema, signal));
    const plan = planOf(exploration, schema);
    const summary = new Summary(question, plan, requestOf(plan, exploration, schema, ends), ends);
    // A timeline without ends has no rows.
    if (!exploration.timeline || ends) await summary.load(signal);
    return summary;
  }

  private async load(signal: AbortSignal) {
    const { plan, request } = this;
    const { exploration, schema, catalog, labels } = this.question;
    const send = (sent: Request) =>
      catalog.api.aggregate(schema.resource, { ...sent, drill_down: true }, signal);
    const answer = send(withRowCounts(request));
    const totalsBy = async (kept: KeyColumn[]) => {
      const rows = comesWithGroups(kept, exploration)
        ? (await answer).filter((row) => this.keysOf(row).length === kept.length)
        : await send(totalRequest(request, kept, plan));
      this.totals.set(String(namesOf(kept)), distinct(rows, kept));
    };
    await Promise.all([answer, ...plan.totals.map(totalsBy)]);

    const groups = (await answer).filter((row) => !row._total);
    this.groups = withOtherInPlace(groups, plan.keys);
    await this.addTotalOfRest(send);
    this.complete();
    for (const { name, field } of plan.keys.filter((key) => schema.valueOf(key.field).isRelation)) {
      const related = groups.filter((row) => row._other !== name).map((row) => row[name]);
      await labels.load(field.path, related);
    }
  }

  /** The totals that come with a timeline's groups have no row for the rest of a top N. */
  private async addTotalOfRest(send: (request: Request) => Promise<AnswerRow[]>) {
    const { plan, request } = this;
    const { ranked } = plan;
    const totals = ranked && request.timeline && this.totals.get(ranked.name);
    const rest = this.groups.find((row) => row._other);
    if (!totals || !rest) return;
    const filters = and(request.filters as FilterTree, selectionOf(this, rest, ranked).tree);
    const rows = await send({ ...totalRequest(request, [], plan), filters, totals: true });
    const total = { ...rows.at(-1), [ranked.name]: rest[ranked.name], _other: ranked.name };
    totals.set(identity(total, [ranked]), total);
  }

  /** Adds what the page works out itself. */
  private complete() {
    const { keys, measures } = this.plan;
    const { rows } = this;
    const isLong = this.isOverAYear;
    for (const { name, compute, within, derived } of measures) {
      // A row that lacks one of these keys has nothing to be compared with.
      const needed = derived?.kind === 'last_year' && isLong ? keys.slice(0, 1) : (within ?? []);
      for (const row of compute ? rows : []) {
        if (!needed.every((key) => this.keysOf(row).includes(key))) continue;
        row[name] = compute?.(row, within && this.totalOf(row, within));
      }
    }
    noteCurrencies(rows, keys, measures);
  }

  get isOverAYear(): boolean {
    return Boolean(this.ends && isOverAYear(this.ends, this.plan.keys[0].bucket as string));
  }

  /** The groups and all totals. */
  get rows(): AnswerRow[] {
    return [...this.groups, ...[...this.totals.values()].flatMap((rows) => [...rows.values()])];
  }

  /** The total of the groups that share these keys with a row. It must be one of the plan's. */
  totalOf(row: AnswerRow, kept: KeyColumn[]): AnswerRow | undefined {
    return this.totals.get(String(namesOf(kept)))?.get(identity(row, kept));
  }

  get total(): AnswerRow | undefined {
    return this.totalOf({}, []);
  }

  /** The groups that a table lists. An empty period says something only in a derived column. */
  get listed(): AnswerRow[] {
    const counts = Object.keys(rowCounts(this.request));
    const keepsAll = counts.length === 0 || this.plan.measures.some(({ derived }) => derived);
    return keepsAll ? this.groups : this.groups.filter((row) => counts.some((name) => row[name]));
  }

  /** Whether the top N has as many values as it may, so that there can be more. */
  get isCut(): boolean {
    const { top, showOther } = this.question.exploration;
    const { ranked } = this.plan;
    return Boolean(ranked && distinct(this.groups, [ranked]).size >= top + Number(showOther));
  }

  keyText(row: AnswerRow, { name, field, bucket }: KeyColumn): string {
    if (row._other === name) return MARKERS.other;
    const isTime = this.ends && name === this.plan.keys[0].name;
    const cut = isTime ? cutText(row[name] as string, bucket as string, this.ends) : '';
    return this.question.keyText(row[name], field) + cut;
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

/** Where gaps are filled, a count of the rows of each resource that is measured. */
function rowCounts({ aggregations, fill }: Request): Request['aggregations'] {
  const specs = fill ? Object.values(aggregations).filter(({ of }) => !of) : [];
  const counts = new Map(
    specs.map(({ resource, paths }) => [
      JSON.stringify([resource, paths]),
      { type: 'count', resource, paths },
    ]),
  );
  return Object.fromEntries([...counts.values()].map((spec, index) => [`${ROWS}_${index}`, spec]));
}

const withRowCounts = (request: Request): Request => ({
  ...request,
  aggregations: { ...request.aggregations, ...rowCounts(request) },
});
