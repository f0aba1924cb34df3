// Computes a correlated subquery once for all of its keys, where equalities are all that tie it to
// the outer row. Each shard then sends one row for each key, and the outer row looks its own up.
//
//     (SELECT COUNT(*) FROM ticket t WHERE t.service_id = s.id AND t.state = $1)
//
// becomes `COALESCE(k.c1, 0)`, with
//
//     LEFT JOIN (SELECT t.service_id AS c0, COUNT(*) AS c1 FROM ticket t WHERE t.state = $1
//       GROUP BY 1) k ON k.c0 = s.id
import * as core from '@lib/core';
import { and, call, operandsOf } from '../../../ast/build.js';
import type { Select, SqlExpr } from '../../../ast/expr.js';
import * as walk from '../../../ast/walk.js';
import type { AnyColumn } from '../../../ast/walk.js';
import { equalColumns, isExact, withInnerJoins } from './equalities.js';

/** A column of a subquery, and the column of an outer row that it must equal. */
export type Tie = readonly [own: AnyColumn, outer: AnyColumn];

export const tiesIn = (conditions: readonly SqlExpr[], own: readonly string[]): Tie[] =>
  conditions
    .flatMap(equalColumns)
    .filter(([inner, outer]) => own.includes(inner.alias) && !own.includes(outer.alias));

export interface Decorrelated {
  /** One row for each key that has any. It lists the ties' own columns first. */
  readonly byKey: Select;
  readonly ties: readonly Tie[];
  /** The subquery's value from the further columns, which are null for a key without rows. */
  valueFrom(columns: readonly SqlExpr[]): SqlExpr;
}

/** A value that can fail stays where it is, so that it meets no more rows than it would there. */
export const canFail = (select: Select): boolean =>
  walk
    .selectsWithin([select])
    .flatMap(walk.nodesIn)
    .some((node) => node.kind === 'call' && core.traitsOf(node.name).fallible);

/** `isTest` says that only the existence of a row is asked for. */
export function decorrelate(select: Select, isTest: boolean): Decorrelated | undefined {
  const own = walk.itemsOf(select).map(({ alias }) => alias);
  const conditions = operandsOf('and', select.where);
  const exactTiesIn = (each: SqlExpr): Tie[] =>
    tiesIn([each], own).filter((tie) => tie.every(isExact));
  const ties = conditions.flatMap(exactTiesIn);
  const others = conditions.filter((each) => !exactTiesIn(each).length);
  // An application's own aggregate is a fragment, which `grouped` would take for a plain value.
  if (select.groupBy && select.columns.some(holdsOwnAggregate)) return undefined;
  const keys = ties.map(([column]) => column);
  const rows = { ...select, where: and(others), limit: undefined };
  const { byKey, valueFrom } =
    isTest || !select.limit ? grouped(rows, keys) : firstOfEach(rows, keys);
  const isApart = ties.length > 0 && !walk.outerReadingsOf(byKey).length;
  return isApart && !canFail(byKey) ? { byKey, ties, valueFrom } : undefined;
}

const holdsOwnAggregate = (node: SqlExpr): boolean =>
  node.kind === 'fragment' ||
  (node.kind !== 'aggregate' && walk.partsOf(node).some(holdsOwnAggregate));

function grouped(rows: Select, keys: readonly SqlExpr[]): Omit<Decorrelated, 'ties'> {
  const aggregates = walk.nodesIn(rows).filter((node) => node.kind === 'aggregate');
  return {
    byKey: { ...rows, columns: [...keys, ...aggregates], groupBy: [...keys.keys()] },
    valueFrom(columns) {
      const replace = (node: SqlExpr): SqlExpr => {
        if (node.kind !== 'aggregate') return walk.mapParts(node, replace);
        const value = columns[aggregates.indexOf(node)];
        return node.name === 'count' ? call('coalesce', node.type, value, core.int(0)) : value;
      };
      return replace(rows.columns[0]);
    },
  };
}

function firstOfEach(rows: Select, keys: readonly SqlExpr[]): Omit<Decorrelated, 'ties'> {
  const order = [...keys.map((by) => ({ by, descending: false })), ...(rows.order ?? [])];
  const columns = [...keys, ...rows.columns];
  return {
    byKey: { ...rows, columns, order, distinctOn: [...keys.keys()] },
    valueFrom: ([value]) => value,
  };
}

/**
 * A test for a row that has a further row is a test for such a pair. Citus refuses the first
 * spelling for reference tables, and gathered rows would leave the shards without statistics.
 * Several such tests stay as they are, since their rows would multiply.
 */
export function flattened(select: Select): Select {
  const conditions = operandsOf('and', select.where);
  const tests = conditions.flatMap((each) =>
    each.kind === 'exists' && !each.negated ? [each] : [],
  );
  if (tests.length !== 1) return select;
  const inner = flattened(tests[0].select);
  const where = and([...conditions.filter((each) => each !== tests[0]), inner.where]);
  return withInnerJoins({ ...select, joins: [...select.joins, ...walk.sourcesOf(inner)], where });
}
