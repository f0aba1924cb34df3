import { holds, holdsForColumns, literal, valueAt, withSuffixes } from './expressions.js';
import { call } from './functions.js';
import { countedRows, measure, measuredRows, type Group } from './measures.js';
import { fromOutside } from './operators.js';
import {
  columnOf,
  join,
  mapped,
  samePath,
  sharedPaths,
  type Context,
  type Joined,
  type Line,
} from './paths.js';
import { NAMED_MEASURES, type Row } from './tables.js';
import { namesIn, Timeline, type Bucket } from './timeline.js';
import { groupBy, names, uniqueBy } from './values.js';

/** A joined row that passed the filters, with its keys. */
export interface Fact {
  /** Which resource it is of, and by which `paths` it was read. */
  source: string;
  joined: Joined;
  keys: Line;
}

/** Under this key, a line can tell the primary keys of the root rows that a measure took. */
export const MEASURED = Symbol('measured');

const sourceOf = ({ resource, paths }: any) => JSON.stringify([resource, paths]);

export const DERIVED = [
  'formula',
  'share',
  'rank',
  'running_total',
  'moving_average',
  'previous',
  'change',
];

/** One stage of an aggregation request, over its facts. */
export class Grouping {
  /** The keys that `group_by` names. */
  readonly groupBy: string[];
  /** The answer's keys, with a timeline's `time` first. */
  readonly keys: string[];
  readonly results: [string, any][];
  readonly timeline?: Timeline;
  readonly facts: Fact[];

  constructor(
    readonly request: any,
    roots: Row[],
    readonly context: Context,
  ) {
    const { aggregations, timeline } = request;
    this.groupBy = names(request.group_by);
    this.keys = timeline ? ['time', ...this.groupBy] : this.groupBy;
    this.results = Array.isArray(aggregations)
      ? aggregations.map((type) => [type, { type }])
      : Object.entries(aggregations);
    this.timeline = timeline && new Timeline(timeline, Object.fromEntries(this.results), context);
    this.facts = uniqueBy([{}, ...this.specs()], sourceOf).flatMap((spec) =>
      this.factsOf(spec, spec.resource ? context.tables[spec.resource] : roots),
    );
  }

  /** The key that a mention means, however it is spelled. */
  key(mention: string): string | undefined {
    return this.keys.find((key) => samePath(key, mention));
  }

  keysNamed(mentions?: string | string[]): string[] {
    return names(mentions).map((mention) => this.key(mention)!);
  }

  /**
   * A line for each combination of the keys. Without keys there is always one. On a timeline, a
   * line without `time` takes the rows that count in any bucket. A series needs a row in `seen`.
   */
  by(
    keys: string[],
    { facts = this.facts, buckets = this.timeline?.buckets, seen = this.timeline?.seen } = {},
  ): Line[] {
    const { timeline } = this;
    const plain = keys.filter((key) => this.groupBy.includes(key));
    const groups = plain.length
      ? groupBy(facts, (fact) => plain.map((key) => fact.keys[key]))
      : [facts];

    return groups.flatMap((members) => {
      const values = Object.fromEntries(plain.map((key) => [key, members[0].keys[key]]));
      if (!timeline) return [this.line(values, members)];
      if (plain.length > 0 && !this.hasRows(members, seen!)) return [];
      if (!keys.includes('time')) return [this.line(values, members, timeline.buckets)];
      return buckets!.map((each) => this.line({ time: each.start, ...values }, members, [each]));
    });
  }

  /** Measures and formulas. The other derived columns start as null. */
  line(keys: Line, facts: Fact[], span?: Bucket[]): Line {
    const rootsOf = (name: string) =>
      this.rowsOf(Object.fromEntries(this.results)[name], facts, span, countedRows).map(
        (joined) => joined['']!.stored.id,
      );
    const line: Line = { ...keys, [MEASURED]: rootsOf };
    for (const [name, spec] of this.results) {
      if (spec.type === 'formula') line[name] = this.formula(spec.expression, line);
      else if (DERIVED.includes(spec.type)) line[name] = null;
      else Object.assign(line, this.measure(name, spec, facts, span));
    }
    return line;
  }

  formula(expression: any, line: Line): unknown {
    if (expression === null || typeof expression !== 'object') return literal(expression);
    if (expression.type) return this.passes(expression, line);
    if (expression.field) return this.column(expression.field, line);
    if (expression.query)
      return fromOutside(expression, (name) => this.column(name, line), this.context);
    const args = expression.args.map((arg) => this.formula(arg, line));
    return call(expression.call, args, this.context);
  }

  passes(tree: any, line: Line): boolean {
    return holdsForColumns(tree, (name) => this.column(name, line), this.context);
  }

  private specs(): any[] {
    return this.results.map(([, spec]) => spec);
  }

  private column(path: string, line: Line): unknown {
    const [column, suffixes] = columnOf(path, Object.keys(line));
    return withSuffixes(line[column], suffixes, this.context);
  }

  /** What a measure's own settings are read against. */
  private contextOf({ resource }: any): Context {
    return resource ? { ...this.context, table: resource, columns: undefined } : this.context;
  }

  /** The request's filters and keys, on the rows of a measure's resource. */
  private factsOf(spec: any, roots: Row[]): Fact[] {
    const { filters } = this.request;
    const context = { ...this.contextOf(spec), paths: spec.paths };
    const mentioned = [filters, ...this.groupBy.map((field) => ({ field }))];
    const paths = mentioned.flatMap((node) => sharedPaths(node, context));
    const keysOf = (joined: Joined) =>
      Object.fromEntries(this.groupBy.map((key) => [key, valueAt(key, joined, context)]));
    const rows = roots.map((root) => ({ '': root }));
    return join(rows, paths, context)
      .filter((joined) => holds(filters, joined, context))
      .map((joined) => ({ source: sourceOf(spec), joined, keys: keysOf(joined) }));
  }

  /** The facts of a measure's resource. On a timeline, those count that it places in the span. */
  private groupOf(spec: any, facts: Fact[], span?: Bucket[]): Group {
    const source = sourceOf(spec);
    const rows = facts.filter((fact) => fact.source === source).map((fact) => fact.joined);
    if (!span) return { rows };
    const context = this.contextOf(spec);
    const shared = this.request.timeline.at;
    const at = spec.at ?? (shared && mapped(shared, { ...context, paths: spec.paths }));
    return { rows, counts: (row) => this.timeline!.counts({ ...spec, at }, row, span, context) };
  }

  private measure(name: string, asked: any, facts: Fact[], span?: Bucket[]): Line {
    const spec = this.defined(asked);
    if (spec.type !== 'formula')
      return measure(name, spec, this.groupOf(spec, facts, span), this.contextOf(spec));

    const parts = this.partsOf(spec).map((part) => this.measure(part.type, part, facts, span));
    const value = this.formula(spec.expression, Object.assign({}, ...parts));
    return { [name]: value ?? literal(spec.default ?? null) };
  }

  /** A named measure's definition, with the request's settings. Any other is left as it is. */
  private defined({ type, filter, ...settings }: any): any {
    const named = NAMED_MEASURES[settings.resource ?? this.context.table]?.[type] ?? { type };
    return { ...named, ...settings, filter: { type: 'and', data: [named.filter, filter] } };
  }

  /** The named measures that a named formula uses, each with the formula's rows. */
  private partsOf({ expression, ...settings }: any): any[] {
    return namesIn(expression).map((type) => ({ ...settings, type, default: undefined }));
  }

  private rowsOf(asked: any, facts: Fact[], span?: Bucket[], take = measuredRows): Joined[] {
    const spec = this.defined(asked);
    return spec.type === 'formula'
      ? this.partsOf(spec).flatMap((part) => this.rowsOf(part, facts, span, take))
      : take(spec, this.groupOf(spec, facts, span), this.contextOf(spec));
  }

  private hasRows(facts: Fact[], span: Bucket[]): boolean {
    return this.specs().some(
      (spec) => !DERIVED.includes(spec.type) && this.rowsOf(spec, facts, span).length > 0,
    );
  }
}
