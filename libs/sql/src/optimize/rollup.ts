// Answers from a rollup instead of the table, where that gives the same groups.
//
//   Aggregate by service.name: sum(cost)
//     Scan ticket
//
// becomes
//
//   Project name, if(count > 0, sum)
//     Filter n > 0
//       Aggregate by service.name: sum_or_zero(n), sum_or_zero(count), sum(sum)
//         Bind service_id
//           RollupScan daily
//
// The rollup's rows include negative ones, for what has been removed from the table or is counted
// in the wrong period. So a group can add up to no rows at all, and a sum to no values.
import * as core from '@lib/core';
import type { Column, Expr, Ref } from '@lib/core';
import { bind } from '../logical/carry.js';
import { columnsIn, keep, newColumn } from '../logical/columns.js';
import type { Grouping } from '../logical/grouping.js';
import * as plan from '../logical/nodes.js';
import type { Rel, Scan } from '../logical/nodes.js';
import { originOf, pipelineOf } from '../logical/properties.js';
import { inFields } from '../rollups/fields.js';
import { Needs, NEEDS_ROWS, zoneOf } from '../rollups/needs.js';
import { hasExtremes, type RollupOffer, type RollupReading } from '../rollups/rollup.js';
import { Totals } from '../rollups/totals.js';
import { groupingPass } from './pass.js';

export const rollup = groupingPass('rollup', (grouping, { rollups = [], noteRollup }) => {
  const scan = originOf(grouping.rows);
  // One with fewer keys has fewer cells.
  const offers = rollups
    .filter((offer) => scan.kind === 'scan' && offer.rollup.table === scan.table)
    .sort((a, b) => a.rollup.keys.length - b.rollup.keys.length);
  let answer: Rel | undefined;
  for (const offer of offers) {
    const outcome = answer ? 'another rollup answers' : attempt(grouping, offer);
    if (typeof outcome !== 'string') answer = outcome;
    noteRollup?.({ rollup: offer.rollup, ...(typeof outcome === 'string' && { reason: outcome }) });
  }
  return answer;
});

/** The same groups from the rollup, or why it cannot give them. */
function attempt(grouping: Grouping, offer: RollupOffer): Rel | string {
  const [origin, ...above] = pipelineOf(grouping.rows).reverse();
  if (!above.every((node) => node.kind === 'filter')) return NEEDS_ROWS;

  // The rollup knows whether a row is deleted, and not when.
  const { table, visible } = origin as Scan;
  const isNotDeleted = (condition: Expr): boolean =>
    core.fingerprint(condition) === core.fingerprint(core.notDeleted(table));
  const scope = core.operandsOf('and', visible).filter((condition) => !isNotDeleted(condition));
  const withDeleted = !core.operandsOf('and', visible).some(isNotDeleted);

  const needs = new Needs(offer.rollup);
  const permitted = needs.addCondition(core.and(scope), 'the scope');
  const conditions = above.map(({ condition }) => needs.addCondition(condition, 'the filter'));
  for (const key of grouping.values) needs.addValue(key, 'a group');

  const totals = new Totals(needs);
  const values = grouping.measures.map((each) => totals.valueOf(each));
  const { node, top } = grouping;
  const hasRows = node.keys.length ? totals.hasRows() : core.TRUE;
  const { time } = needs;
  const ownZone = zoneOf(offer.rollup);
  const [keys, notNull] = [[...needs.keys], [...totals.notNull]];
  const reading = { ...offer, time, keys, totals: totals.read, withDeleted, notNull };
  const isByOtherDays = time?.grain === 'day' && time.zones.some((zone) => zone !== ownZone);
  if (hasExtremes(reading) && isByOtherDays) {
    needs.refuse(
      `a rollup has extremes by day or week only for ${ownZone}. Ask in that zone, or by month`,
    );
  }
  const reason = needs.misfit ?? offer.problem;
  if (reason) return reason;

  const rows = conditions.reduce(
    (input, condition) => plan.filter(input, condition),
    bound(reading, totals.columns, permitted),
  );
  const inKeys = (value: Expr): Expr => inFields(value, offer.rollup.keys);
  const on = top?.on.map(([value, column]): plan.Match => [inKeys(value), column]) ?? [];
  const groups = plan.aggregate(
    top ? { ...top, input: rows, on } : rows,
    node.keys.map(({ column, value }) => ({ column, value: inKeys(value) })),
    totals.measures,
  );
  return plan.project(plan.filter(groups, hasRows), [
    ...columnsIn(node.keys).map(keep),
    ...node.measures.map(({ column }, i) => ({ column, value: values[i] })),
  ]);
}

/** The rollup's rows, whose time and keys stand for those of the table's. */
function bound(reading: RollupReading<Expr>, totals: readonly Ref[], visible: Expr): Rel {
  const columns = [...(reading.time ? [reading.rollup.time as Column] : []), ...reading.keys];
  const refs = [...columns.map(({ type, name }) => newColumn(type, name)), ...totals];
  return { ...bind({ kind: 'rollup-scan', reading, columns: refs }, columns, refs), visible };
}
