// Citus decides some things from what PostgreSQL's planner has made of a statement, and Citus 13.2
// draws two wrong conclusions from that. It plans each gathered select by itself, as it does the
// whole statement.
//
// *Lost rows.* If a select's WHERE has vanished, as when its EXISTS became a join, and it has no
// table of Citus's left, Citus leaves it to PostgreSQL. It then does not deliver the gathered rows
// that the select reads, which count as none.
//
// *Unseen outer joins.* Before PostgreSQL 17, Citus is not told of a join that has a condition
// without a column of its own select. The planner derives such conditions, as from
// `u.id = outer.author_id AND u.id = 5`. If Citus has seen no outer join at all, it refuses each
// statement that is written with one.
import { BOOLEAN, OPAQUE, TRUE } from '@lib/core';
import * as sql from '../../../ast/build.js';
import type { FromItem, JoinClause, Select, SelectStatement, SqlExpr } from '../../../ast/expr.js';
import * as walk from '../../../ast/walk.js';
import type { DistributeContext } from '../../dialect.js';
import { isGathered } from './gather.js';
import { distributionOf, hasSubqueries, tableOf } from './sites.js';

/** True. It has an outer join that Citus does see, and it stands where it is never run. */
const OUTER_JOIN = sql.dialectText(BOOLEAN, [
  'SELECT TRUE FROM GENERATE_SERIES(1, 1) cf_a LEFT JOIN GENERATE_SERIES(1, 1) cf_b ON TRUE',
]);

/** What the error says that `ARRIVED` raises. */
export const ROWS_WERE_LOST = 'Citus lost the gathered rows';

/** True, by a gathered row. Where the others are lost, so is that one, and the cast fails. */
const ARRIVED = sql.dialectText(BOOLEAN, [
  `CAST(COALESCE((SELECT TEXT 'true' OFFSET 0), '${ROWS_WERE_LOST}') AS BOOLEAN)`,
]);

export function forPlanner(
  statement: SelectStatement,
  context: DistributeContext,
): SelectStatement {
  const { ctes, select } = withinParts(statement, context);
  return { ctes, select: withOuterJoinSeen(select, context) };
}

/** `except` is the alias of a select that is not ours to change. */
function withinParts(
  statement: SelectStatement,
  context: DistributeContext,
  except?: string,
): SelectStatement {
  const { ctes, select } = walk.mapSelects(statement, (given) => {
    if (given.from?.alias === except || walk.outerReadingsOf(given).length) return given;
    const part = withoutWhere(given, context);
    return isGathered(part) ? withOuterJoinSeen(part, context) : part;
  });
  const seen = (part: Select): Select => withOuterJoinSeen(part, context);
  return { ctes: ctes.map((cte) => ({ ...cte, query: cte.query.map(seen) })), select };
}

/** The planner removes this join again. */
function joinOneRow(
  select: Select,
  type: JoinClause['type'],
  on: SqlExpr,
  context: DistributeContext,
): Select {
  const item = sql.oneRow(context.alias());
  return { ...select, joins: [...select.joins, { type, item, on }] };
}

const isOnShards = (select: Select): boolean =>
  walk
    .itemsOf(select)
    .some((item) =>
      item.kind === 'query'
        ? item.query.some((each) => !isGathered(each) && isOnShards(each))
        : distributionOf(item)?.kind === 'sharded',
    );

/** A select that has no WHERE loses no rows. */
function withoutWhere(select: Select, context: DistributeContext): Select {
  const within = walk.selectsWithin([select]);
  const items = within.flatMap(walk.itemsOf);
  const mayReadGathered =
    items.some(({ kind }) => kind === 'cte') || (within.length > 1 && items.some(tableOf));
  if (sql.isTrue(select.where) || !mayReadGathered || isOnShards(select)) return select;
  return { ...joinOneRow(select, 'inner', select.where, context), where: TRUE };
}

function withOuterJoinSeen(select: Select, context: DistributeContext): Select {
  const within = walk.selectsWithin([select]);
  const hasOuterJoin = within.some(({ joins }) => joins.some(({ type }) => type === 'left'));
  const isFromElsewhere = (item: FromItem): boolean =>
    item.kind === 'cte' || (distributionOf(item)?.kind ?? 'reference') !== 'reference';
  const isSeen = select.joins.at(-1)?.on === OUTER_JOIN;
  const needsOne = hasOuterJoin && !isSeen && within.flatMap(walk.itemsOf).some(isFromElsewhere);
  return needsOne ? joinOneRow(select, 'left', OUTER_JOIN, context) : select;
}

/**
 * The caller's select takes no join from us, may have outer joins of its own, and may be a
 * subquery, as TypeORM makes it one for `take`. So all is done in its condition and its values.
 */
export function forCaller(statement: SelectStatement, context: DistributeContext): SelectStatement {
  const from = statement.select.from!;
  const { select } = withinParts(statement, context, from.alias);
  let { columns, where } = select;
  if (distributionOf(from)?.kind === 'whole') {
    // Inside a CASE, no EXISTS becomes a join. If the caller's own does, the statement fails.
    columns = columns.map((value) =>
      hasSubqueries(new sql.From().select([value])) ? sql.when(ARRIVED, value) : value,
    );
    where = sql.when(ARRIVED, where);
  }

  // `id IS NOT NULL OR <outer join>` always holds. Its negation stands for FALSE, which is a
  // condition without a column too.
  const [key] = tableOf(from)?.key ?? [];
  const isFalse = where.kind === 'literal' && !sql.isTrue(where);
  if (key && (isFalse || hasSubqueries(select))) {
    const isMissing = sql.test('is_null', sql.tableColumn(from.alias, key, OPAQUE));
    const always = sql.or([sql.test('is_not_true', isMissing), OUTER_JOIN]);
    where = isFalse ? sql.test('is_not_true', always) : sql.and([where, always]);
  }
  return { ctes: [], select: { ...select, columns, where } };
}
