import type { FilterTree } from '@lib/core';
import { condition } from './tree.js';
import type { Computed, OperatorsFor } from './types/operators.js';
import type { Path, ValueAt } from './types/path.js';
import type { FieldsOf, KindOf, RootOf, SchemaOptions, Target } from './types/schema.js';

type Arguments<Operators, Name extends keyof Operators> = Extract<Operators[Name], unknown[]>;

/** A list's item is `each`. The keys of its objects keep their spelling. */
type ItemFields<List, Options> =
  KindOf<List> extends 'array'
    ? { each: Target<List> } & (Target<List> extends object ? Required<Target<List>> : unknown)
    : KindOf<List> extends 'json' | 'unknown'
      ? Record<string, unknown>
      : FieldsOf<Target<List>, Options>;

interface Outside<Root, Options> {
  /**
   * A value of the row where the quantifier stands.
   *
   * @example some('comments', (c) => c.where('author', '=', c.outer('assigned_to')))
   */
  outer: FieldBuilder<Root, Options>;
}

// Each builder's type has an exported name. For `export const { where } = tickets`, a declaration
// file would otherwise have to spell out the whole check of a path, which exhausts the compiler.

/**
 * Compares a path with a value.
 *
 * @example where('service.name', 'in', ['Email', 'Billing'])
 */
export type WhereBuilder<Root, Options> = <
  P extends string,
  Operator extends keyof OperatorsFor<ValueAt<Root, Options, P>, Options>,
>(
  path: Path<Root, Options, P>,
  operator: Operator,
  ...value: Arguments<OperatorsFor<ValueAt<Root, Options, P>, Options>, Operator>
) => FilterTree;

/**
 * Another value of the same row, to compare with.
 *
 * @example where('closed_at__date', '>', field('due_date'))
 */
export type FieldBuilder<Root, Options> = <P extends string>(
  path: Path<Root, Options, P>,
) => Computed<NonNullable<ValueAt<Root, Options, P>>>;

/**
 * Tests the rows behind a relation, or the items of a list.
 *
 * @example none('comments')
 */
export type Quantifier<Root, Options> = <P extends string>(
  relation: Path<Root, Options, P, 'one' | 'many' | 'array' | 'json'>,
  filter?: (
    related: Filters<ItemFields<ValueAt<Root, Options, P>, Options>, Options> &
      Outside<Root, Options>,
  ) => FilterTree,
) => FilterTree;

/**
 * Builds plain filter trees whose paths start at `Root`.
 *
 * @example
 * some('comments', (comment) => comment.where('minutes', '>', 30))
 */
export interface Filters<Root, Options> {
  where: WhereBuilder<Root, Options>;
  field: FieldBuilder<Root, Options>;
  some: Quantifier<Root, Options>;
  every: Quantifier<Root, Options>;
  none: Quantifier<Root, Options>;
}

const quantifier =
  (type: 'some' | 'every' | 'none') =>
  (attribute: string, build?: (related: unknown) => FilterTree): FilterTree => {
    if (!build) return { type, data: { attribute } };
    const filter = build(untyped);
    // Without its filter the node would select more rows.
    if (!filter) throw new TypeError(`The callback of ${type}('${attribute}') returned no filter.`);
    return { type, data: { attribute, filter } };
  };

export const outer: unknown = (path: string) => ({ outer: path });

const untyped: unknown = {
  where: condition,
  field: (field: string) => ({ field }),
  outer,
  some: /* @__PURE__ */ quantifier('some'),
  every: /* @__PURE__ */ quantifier('every'),
  none: /* @__PURE__ */ quantifier('none'),
};

/**
 * The filter builder for an entity. The entity is only a type, so `import type` is enough.
 *
 * @example
 * const { where, some } = filters<Ticket>();
 */
export function filters<Entity, Options extends SchemaOptions = object>() {
  return untyped as Filters<RootOf<Entity, Options>, Options>;
}
