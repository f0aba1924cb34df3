import * as core from '@lib/core';
import type { AggregationQuery, Expr } from '@lib/core';
import { count, type TopValues } from '../groups/top.js';
import type { Clauses, Plan } from '../nodes.js';
import type { Planner } from '../planner.js';
import { aggregate, scalar, window } from '../terms.js';
import type { AnswerRows } from './rows.js';

const { call, CELLS, int, INTEGER, isFalse, TEXT, when } = core;

const exported = (value: Expr): Expr => call('export', TEXT, value);

/** Computes an expression about keys, such as the start of a bucket from its number. */
function onKeys(expr: Expr, keyAt: (index: number) => Expr): Expr {
  return expr.kind === 'key'
    ? keyAt(expr.index)
    : core.mapChildren(expr, (part) => onKeys(part, keyAt));
}

/** The statement's own select: the rows in order, as the texts that `present` reads. */
export function output(
  rows: AnswerRows,
  query: AggregationQuery,
  top: TopValues | undefined,
  planner: Planner,
): Plan {
  const ofRow = (expr: Expr): Expr => onKeys(expr, (index) => rows.keys[index]);
  const cells = new Map<string, Expr>([
    ...query.keys.map((key, i) => [CELLS.key(i), exported(ofRow(key.value))] as const),
    ...rows.results.map((result, i) => [CELLS.result(i), exported(result)] as const),
  ]);
  if (top?.otherLabel !== undefined && query.drillDown)
    cells.set(CELLS.notOther, when(rows.isOther, valuesOf(top, query, planner)));
  withholdLongTexts(cells, query, planner);
  if (!isFalse(rows.isOther)) cells.set(CELLS.other, exported(when(rows.isOther, int(1))));
  if (!isFalse(rows.tooMany)) cells.set(CELLS.tooManyRows, exported(when(rows.tooMany, int(1))));
  if (rows.keptKeys) cells.set(CELLS.keptKeys, exported(rows.keptKeys));
  if (query.page) cells.set(CELLS.rowCount, exported(window('count', { operand: int(1) })));

  const order = [...rows.order, ...query.keyOrder.map((sort) => ({ ...sort, by: ofRow(sort.by) }))];
  const select = rows.from.select([...cells.values()], { order, ...rangeOf(query, planner) });
  return { select, named: planner.named, columnNames: [...cells.keys()] };
}

/** One row more than the limit shows that there are too many. */
function rangeOf({ page, keys }: AggregationQuery, { target }: Planner): Clauses {
  const most = target.limits.rows + 1;
  if (!page) return keys.length && Number.isFinite(most) ? { limit: most } : {};
  return {
    limit: Math.min(page.size, most),
    offset: Math.min((page.number - 1) * page.size, Number.MAX_SAFE_INTEGER),
  };
}

function valuesOf({ places, key }: TopValues, { keys }: AggregationQuery, planner: Planner): Expr {
  const { from, cells } = planner.open(places);
  const item = call('pack', TEXT, exported(onKeys(keys[key].value, () => cells[0])));
  return scalar(
    from.select([
      {
        ...aggregate('join', [item, core.text(',')]),
        order: [{ by: cells[1], descending: false }],
      },
    ]),
  );
}

const buildsText = (node: Expr): boolean =>
  (node.kind === 'aggregate' && node.name === 'join') ||
  (node.kind === 'call' && ['concat_ws', 'replace'].includes(node.name)) ||
  (node.kind === 'literal' && typeof node.value === 'string' && node.value.length > 100);

/** Lists and built texts can be far larger than the data. They are measured in the database, and stay there if too long. */
function withholdLongTexts(
  cells: Map<string, Expr>,
  { keys, results }: AggregationQuery,
  { target }: Planner,
): void {
  const sources = new Map([
    ...keys.map((key, i) => [CELLS.key(i), key.group] as const),
    ...results.map((result, i) => [CELLS.result(i), result.value] as const),
  ]);
  const long = [...cells].filter(([name]) => {
    const source = sources.get(name);
    return (
      !source || (core.isOneOf(source.type, ['text', 'list']) && core.contains(source, buildsText))
    );
  });
  if (!long.length || !Number.isFinite(target.limits.answerText)) return;
  const lengths = long.map(([, text]) =>
    call('coalesce', INTEGER, call('length', INTEGER, text), int(0)),
  );
  const total = window('sum', { operand: lengths.reduce((a, b) => call('plus', INTEGER, a, b)) });
  for (const [name, text] of long)
    cells.set(name, when(core.test('<=', total, count(target.limits.answerText)), text));
  cells.set(CELLS.textLength, exported(total));
}
