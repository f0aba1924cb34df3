import * as core from '@lib/core';
import type { Expr } from '@lib/core';
import type { Backend } from '../backend.js';
import { compileValue } from '../compile.js';
import { quoteValue } from '../dialects/postgres/quoting.js';
import { storedZone } from '../dialects/standard/columns.js';
import { Optimizer } from '../optimize/index.js';
import type { RollupField } from './rollup.js';

/** The primitives whose second argument is a zone. */
const IN_A_ZONE = ['local_seconds', 'from_local_seconds', 'local_date', 'start_of_day'];

/** Makes a value of the row's own columns a field that a rollup's triggers can compute. */
export function computedField(
  name: string,
  given: Expr,
  table: core.Table,
  backend: Backend,
): RollupField {
  // A question has been through the same passes by the time that it is compared with this.
  const value = new Optimizer(backend).simplify(given);
  const reads = [...new Set(core.collect([value], 'column').map(({ column }) => column))];
  const zones = [
    ...reads.flatMap((column) => storedZone(column) ?? []),
    ...core.collect([value], 'bucket').map(({ calendar }) => calendar.zone),
    ...core
      .collect([value], 'call')
      .filter((call) => IN_A_ZONE.includes(call.name))
      .map(({ args: [, zone] }) => (zone as core.Literal).value as string),
  ]
    .map((zone) => core.Zone.named(zone))
    .flatMap(({ fixedOffset, currentName }) => (fixedOffset === undefined ? currentName : []));
  const sql = compileValue(value, { table, qualifier: 't' }, backend).inlined(quoteValue);
  return {
    name,
    type: value.type,
    nullable: true,
    unique: false,
    storage: value.type.kind === 'duration' ? { as: 'number', microsPerUnit: 1 } : undefined,
    formula: { value, sql, reads, zones: [...new Set(zones)] },
  };
}
