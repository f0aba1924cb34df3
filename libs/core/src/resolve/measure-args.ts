import type { SqlFragment } from '../extend/fragment.js';
import type { AggregationInput } from '../extend/providers.js';
import { and, TRUE } from '../model/build.js';
import type { Aggregate, Expr, Path, Sort } from '../model/expr.js';
import { pinTo, toManyPaths } from '../model/paths.js';
import type { ValueType } from '../model/types.js';
import type { MeasureType } from '../parse/measures.js';
import { type JsonObject, wrongShape } from '../parse/shape.js';
import type { AggregationNode, MeasureSettings } from '../parse/syntax.js';
import type { FieldType } from '../wire/index.js';
import type { AnswerShape } from './answer-shape.js';
import { resolveFilter } from './tree.js';
import { resolvePath } from './path.js';
import { type Money, Operand, type PathValue, type ResolveContext } from './context.js';

export interface AggregateOptions {
  readonly distinct?: boolean;
  readonly order?: readonly Sort[];
}

/** The rows that one measure is taken over. */
export class MeasuredRows {
  constructor(
    readonly grain: readonly Path[],
    private readonly filter: Expr,
    private readonly distinct: boolean,
  ) {}

  where(condition: Expr): MeasuredRows {
    const filter = and([this.filter, pinTo(this.grain, condition)]);
    return new MeasuredRows(this.grain, filter, this.distinct);
  }

  aggregate(
    name: Aggregate['name'],
    type: ValueType,
    args: readonly Expr[],
    options: AggregateOptions = {},
  ): Aggregate {
    const { grain, filter } = this;
    const { order = [], distinct = this.distinct } = options;
    return {
      kind: 'aggregate',
      type,
      // Its fields were counted when they were read, and it is computed once however often it is
      // named.
      size: 1,
      name,
      args,
      grain,
      filter,
      order,
      distinct: distinct && args.length > 0,
    };
  }
}

/** What an aggregation is given. Built-ins also see its typed side. */
export class MeasureArgs implements AggregationInput {
  readonly at: string;
  /** The settings as they were sent. */
  readonly settings: JsonObject;
  /** Those of them that hold names, trees or flags. */
  readonly parsed: MeasureSettings;
  /** Those of its fields that are money. */
  readonly amounts: Money[];

  constructor(
    node: AggregationNode,
    readonly context: ResolveContext,
    readonly answer: AnswerShape,
    private readonly resolvedField: PathValue | undefined,
  ) {
    this.at = node.at;
    this.settings = node.given;
    this.parsed = node.settings;
    this.amounts = resolvedField?.money ? [resolvedField.money] : [];
  }

  get field(): SqlFragment {
    return new Operand(this.value);
  }

  /** The value of `field`, which is then required. */
  get value(): Expr {
    if (this.resolvedField) return this.resolvedField.value;
    throw wrongShape('a path', undefined, this.place('field'));
  }

  has(setting: string): boolean {
    return this.settings[setting] !== undefined;
  }

  place(setting: string): string {
    return `${this.at}.${setting}`;
  }

  /** A setting that the measure cannot do without. */
  required<Name extends keyof MeasureSettings>(setting: Name): NonNullable<MeasureSettings[Name]> {
    const value = this.parsed[setting];
    if (value === undefined) throw wrongShape(setting, undefined, this.place(setting));
    return value;
  }

  /** Resolves a path that the setting holds. */
  async path(setting: string, path: string): Promise<Expr> {
    const at = this.place(setting);
    const { value, money } = await resolvePath(path, this.context, at);
    if (money) this.amounts.push(money);
    return this.context.resolution.spend(value, at);
  }

  async condition(setting: 'filter' | 'additional_filter' | 'condition'): Promise<Expr> {
    return (await resolveFilter(this.parsed[setting], { ...this.context, use: 'filter' })) ?? TRUE;
  }

  /** A measure's own path comes from its fields, never from its filter. */
  async rowsOf(...fields: Expr[]): Promise<MeasuredRows> {
    const all = new MeasuredRows(toManyPaths(fields), TRUE, this.parsed.distinct ?? false);
    return this.has('filter') ? all.where(await this.condition('filter')) : all;
  }
}

/** A measure's value, and any further columns by the suffix of their names. */
export class MeasureResult extends Operand {
  constructor(
    value: Expr,
    readonly companions: Readonly<Record<string, Expr>> = {},
  ) {
    super(value);
  }
}

export interface MeasureRule {
  readonly types?: readonly FieldType[];
  /** Every setting that it takes, beside `default` and `index_by_group`. */
  readonly settings: readonly string[];
  readonly use?: 'measure' | 'list';
  /** Whether it is computed on the answer's rows, from other columns. */
  readonly derived?: boolean;
  build(input: MeasureArgs): Promise<Expr | MeasureResult>;
}

export class BuiltInAggregation implements MeasureType {
  readonly builtInSettings;
  readonly types;
  readonly use;

  constructor(
    readonly name: string,
    readonly rule: MeasureRule,
  ) {
    this.builtInSettings = rule.settings;
    this.types = rule.types;
    this.use = rule.use;
  }

  async aggregate(input: MeasureArgs): Promise<SqlFragment> {
    const built = await this.rule.build(input);
    return built instanceof MeasureResult ? built : new MeasureResult(built);
  }
}
