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
import type { Aggregate as Measure, Column, Expr, Ref } from '@lib/core';
import { bind } from '../logical/carry.js';
import { ColumnSet, columnsIn, keep, measure, newColumn } from '../logical/columns.js';
import type { Grouping } from '../logical/grouping.js';
import * as plan from '../logical/nodes.js';
import type { Rel, Scan } from '../logical/nodes.js';
import { conditionsOf, originOf, pipelineOf } from '../logical/properties.js';
import { Needs, type Source } from '../rollups/needs.js';
import { hasExtremes, type RollupOffer, type RollupReading } from '../rollups/rollup.js';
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
  if (above.some(({ kind }) => kind !== 'filter')) return 'the request needs the rows themselves';

  // The rollup knows whether a row is deleted, and not when.
  const { table, visible } = origin as Scan;
  const isNotDeleted = (condition: Expr): boolean =>
    core.fingerprint(condition) === core.fingerprint(core.notDeleted(table));
  const scope = core.operandsOf('and', visible).filter((condition) => !isNotDeleted(condition));
  const withDeleted = !core.operandsOf('and', visible).some(isNotDeleted);

  const needs = new Needs(offer.rollup);
  for (const condition of [...scope, ...conditionsOf(grouping.rows)]) needs.addCondition(condition);
  for (const key of grouping.values) needs.addKey(key);
  const sources = grouping.measures.map((each) => needs.addMeasure(each));

  const totals = new Totals();
  const values = sources.map((source, i) => totals.valueOf(source, grouping.measures[i]));
  const { node, top } = grouping;
  const hasRows = node.keys.length ? totals.hasAny({ filter: core.TRUE }) : core.TRUE;
  const { time } = needs;
  const reading = { ...offer, time, keys: [...needs.keys], totals: totals.read, withDeleted };
  if (hasExtremes(reading) && time?.grain === 'day' && time.zones.length) {
    needs.refuse('a rollup has extremes by day or week only for UTC');
  }
  const reason = needs.misfit ?? offer.problem;
  if (reason) return reason;

  const rows = above.reduce<Rel>(
    (input, filter) => ({ ...filter, input }) as Rel,
    bound(reading, totals.columns, core.and(scope)),
  );
  const groups = plan.aggregate(top ? { ...top, input: rows } : rows, node.keys, totals.measures);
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

/** Collects the totals that are read, and the measures that add them up. */
class Totals {
  readonly read: Omit<Source, 'filter'>[] = [];
  readonly columns: Ref[] = [];
  private readonly sums = new ColumnSet<Measure>();

  constructor() {
    this.columnOf({ statistic: 'count' });
  }

  get measures(): plan.Definition<Measure>[] {
    return this.sums.definitions;
  }

  valueOf(source: Source, { type }: Measure): Expr {
    const total = core.retype(this.merged(source), type);
    return source.statistic === 'sum' ? core.when(this.hasAny(source), total) : total;
  }

  hasAny(source: Omit<Source, 'statistic'>): Expr {
    return core.test('>', this.merged({ ...source, statistic: 'count' }), core.int(0));
  }

  private merged({ filter, ...total }: Source): Ref {
    const name = total.statistic === 'count' ? 'sum_or_zero' : total.statistic;
    return this.sums.add(measure(name, [this.columnOf(total)], filter), total.statistic);
  }

  private columnOf({ statistic, column }: Omit<Source, 'filter'>): Ref {
    const index = this.read.findIndex((it) => it.statistic === statistic && it.column === column);
    if (index >= 0) return this.columns[index];
    const type = column && statistic !== 'count' ? column.type : core.INTEGER;
    const ref = newColumn(type, column ? `${statistic}_${column.name}` : 'n');
    this.read.push({ statistic, column });
    this.columns.push(ref);
    return ref;
  }
}
