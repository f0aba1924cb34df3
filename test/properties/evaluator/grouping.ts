import { literal, valueAt, withSuffixes } from './expressions.js';
import { holds, holdsForColumns } from './filters.js';
import { call } from './functions.js';
import { measure } from './measures.js';
import { join, samePath, segmentsOf, sharedPaths, type Context, type Joined } from './paths.js';
import type { Row } from './tables.js';
import { groupBy, names } from './values.js';

/** A row of an answer, by column. */
export type Line = Record<string, any>;

/** A joined row that passed the filters, with its keys. */
export interface Fact {
  joined: Joined;
  keys: Line;
}

export const DERIVED = [
  'formula',
  'share',
  'rank',
  'running_total',
  'moving_average',
  'previous',
  'change',
];

/** An aggregation request over its facts. */
export class Grouping {
  readonly keys: string[];
  readonly results: [string, any][];
  readonly facts: Fact[];

  constructor(
    readonly request: any,
    roots: Row[],
    readonly context: Context,
  ) {
    this.keys = names(request.group_by);
    this.results = Object.entries(request.aggregations);
    const paths = [request.filters, ...this.keys.map((field) => ({ field }))].flatMap((node) =>
      sharedPaths(node, context),
    );
    this.facts = join(
      roots.map((root) => ({ '': root })),
      paths,
    )
      .filter((joined) => holds(request.filters, joined, context))
      .map((joined) => ({
        joined,
        keys: Object.fromEntries(this.keys.map((key) => [key, valueAt(key, joined, context)])),
      }));
  }

  /** The key that a mention means, however it is spelled. */
  key(mention: string): string | undefined {
    return this.keys.find((key) => samePath(key, mention));
  }

  /** A line for each combination of the keys. Without keys there is always one. */
  by(keys: string[], facts = this.facts): Line[] {
    if (keys.length === 0) return [this.line({}, facts)];
    return groupBy(facts, (fact) => keys.map((key) => fact.keys[key])).map((group) =>
      this.line(Object.fromEntries(keys.map((key) => [key, group[0].keys[key]])), group),
    );
  }

  /** Measures and formulas. The other derived columns start as null. */
  line(keys: Line, facts: Fact[]): Line {
    const line = { ...keys };
    const rows = facts.map((fact) => fact.joined);
    for (const [name, spec] of this.results) {
      if (!DERIVED.includes(spec.type))
        Object.assign(line, measure(name, spec, rows, this.context));
      else line[name] = spec.type === 'formula' ? this.formula(spec.expression, line) : null;
    }
    return line;
  }

  formula(expression: any, line: Line): unknown {
    if (expression === null || typeof expression !== 'object') return literal(expression);
    if (expression.type) return this.passes(expression, line);
    if (expression.field) return this.column(expression.field, line);
    return call(
      expression.call,
      expression.args.map((arg) => this.formula(arg, line)),
      this.context,
    );
  }

  passes(tree: any, line: Line): boolean {
    return holdsForColumns(tree, (name) => this.column(name, line), this.context);
  }

  private column(name: string, line: Line): unknown {
    const column = this.key(name) ?? name;
    if (column in line) return line[column];
    const [first, ...suffixes] = segmentsOf(name);
    if (!(first in line)) throw new Error(`The answer has no column ${name}.`);
    return withSuffixes(line[first], suffixes, this.context);
  }
}
