import { holds, holdsForColumns, literal, valueAt, withSuffixes } from './expressions.js';
import { call } from './functions.js';
import { measure, measuredRows, type Group } from './measures.js';
import { fromOutside } from './operators.js';
import {
  columnOf,
  join,
  samePath,
  sharedPaths,
  type Context,
  type Joined,
  type Line,
} from './paths.js';
import { NAMED_MEASURES, type Row } from './tables.js';
import { Timeline, type Bucket } from './timeline.js';
import { groupBy, names } from './values.js';

/** A joined row that passed the filters, with its keys. */
export interface Fact {
  joined: Joined;
  keys: Line;
}

const DERIVED = [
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
    const { aggregations, timeline, filters } = request;
    this.groupBy = names(request.group_by);
    this.keys = timeline ? ['time', ...this.groupBy] : this.groupBy;
    this.results = Array.isArray(aggregations)
      ? aggregations.map((type) => [type, { type }])
      : Object.entries(aggregations);
    this.timeline = timeline && new Timeline(timeline, this.specs(), context);

    const mentioned = [filters, ...this.groupBy.map((field) => ({ field }))];
    const paths = mentioned.flatMap((node) => sharedPaths(node, context));
    const keysOf = (joined: Joined) =>
      Object.fromEntries(this.groupBy.map((key) => [key, valueAt(key, joined, context)]));
    const rows = roots.map((root) => ({ '': root }));
    this.facts = join(rows, paths, context)
      .filter((joined) => holds(filters, joined, context))
      .map((joined) => ({ joined, keys: keysOf(joined) }));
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
   * line without `time` takes the rows that count in any bucket.
   */
  by(keys: string[], facts = this.facts, buckets = this.timeline?.buckets): Line[] {
    const { timeline } = this;
    const plain = keys.filter((key) => this.groupBy.includes(key));
    const groups = plain.length
      ? groupBy(facts, (fact) => plain.map((key) => fact.keys[key]))
      : [facts];

    return groups.flatMap((members) => {
      const values = Object.fromEntries(plain.map((key) => [key, members[0].keys[key]]));
      const rows = members.map((fact) => fact.joined);
      if (!timeline) return [this.line(values, { rows })];

      const during = (span: Bucket[]): Group => ({
        rows,
        counts: (spec, row) => timeline.counts(spec, row, span),
      });
      const whole = during(timeline.buckets);
      if (plain.length > 0 && !this.hasRowsIn(whole)) return [];
      if (!keys.includes('time')) return [this.line(values, whole)];
      return buckets!.map((each) => this.line({ time: each.start, ...values }, during([each])));
    });
  }

  /** Measures and formulas. The other derived columns start as null. */
  line(keys: Line, group: Group): Line {
    const line = { ...keys };
    for (const [name, spec] of this.results) {
      if (spec.type === 'formula') line[name] = this.formula(spec.expression, line);
      else if (DERIVED.includes(spec.type)) line[name] = null;
      else Object.assign(line, this.measure(name, spec, group));
    }
    return line;
  }

  formula(expression: any, line: Line): unknown {
    if (expression === null || typeof expression !== 'object') return literal(expression);
    if (expression.type) return this.passes(expression, line);
    if (expression.field) return this.column(expression.field, line);
    if (expression.query) return fromOutside(expression, this.context);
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

  private measure(name: string, asked: any, group: Group): Line {
    const spec = this.defined(asked);
    if (spec.type !== 'formula') return measure(name, spec, group, this.context);

    const parts = this.partsOf(spec).map((part) => this.measure(part.type, part, group));
    const value = this.formula(spec.expression, Object.assign({}, ...parts));
    return { [name]: value ?? literal(spec.default ?? null) };
  }

  /** A named measure's definition, with the request's settings. Any other is left as it is. */
  private defined({ type, filter, ...settings }: any): any {
    const named = NAMED_MEASURES[this.context.table]?.[type] ?? { type };
    return { ...named, ...settings, filter: { type: 'and', data: [named.filter, filter] } };
  }

  /** The named measures that a named formula uses, each with its filter and its place in time. */
  private partsOf({ expression, filter, at, window, active }: any): any[] {
    const used = (node: any): string[] =>
      node?.field ? [node.field] : (node?.args ?? []).flatMap(used);
    return used(expression).map((type) => ({ type, filter, at, window, active }));
  }

  private hasRowsIn(group: Group): boolean {
    const has = (spec: any): boolean =>
      spec.type === 'formula'
        ? this.partsOf(spec).some((part) => has(this.defined(part)))
        : measuredRows(spec, group, this.context).length > 0;
    return this.specs().some((spec) => !DERIVED.includes(spec.type) && has(this.defined(spec)));
  }
}
