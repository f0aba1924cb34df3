import type { ListQuery } from '@lib/core';
import { type Backend, compileOrder } from '@lib/sql';
import type { ObjectLiteral, SelectQueryBuilder } from 'typeorm';
import { marked } from './blame.js';
import { aliasedRow, embed } from './embed.js';
import type { FilterableBuilder, Watcher } from './watch.js';

/** What the names start with under which sort values are selected. */
export const SORT_VALUE = 'cf_order_';

/**
 * Gives a builder's entities the client's order, also if a later `select` or `orderBy` has replaced
 * it. Other reads are left as they are, since a count or a sum cannot be ordered.
 */
export class Ordering implements Watcher {
  constructor(
    private readonly list: ListQuery,
    private readonly backend: Backend,
    private names: readonly string[] = [],
  ) {}

  forCopy(): Ordering {
    return new Ordering(this.list, this.backend, this.names);
  }

  beforeReading(builder: FilterableBuilder, loadsEntities: boolean): void {
    const { selects, orderBys } = builder.expressionMap;
    const stands = (name: string): boolean =>
      name in orderBys && selects.some(({ aliasName }) => aliasName === name);
    if (loadsEntities && !(this.names.length && this.names.every(stands))) this.applyTo(builder);
  }

  /**
   * With joins, TypeORM pages only by what is selected. The caller's order and then the key settle
   * ties.
   */
  applyTo(filtered: FilterableBuilder): void {
    const { list, backend } = this;
    const builder = filtered as SelectQueryBuilder<ObjectLiteral>;
    const { expressionMap: map } = builder;
    const earlier = Object.entries(map.allOrderBys).filter(([name]) => !this.names.includes(name));
    map.selects = map.selects.filter(({ aliasName = '' }) => !this.names.includes(aliasName));
    builder.orderBy();
    const row = aliasedRow(list.table, builder.alias, backend);
    this.names = compileOrder(list, row, backend).map(({ by, descending, nullsLast }) => {
      const { text, parameters } = marked(embed(by), ...list.order.map((sort) => sort.by));
      const name = `${SORT_VALUE}${map.selects.length}`;
      builder.addSelect(text, name).setParameters(parameters);
      builder.addOrderBy(name, descending ? 'DESC' : 'ASC', nullsLast ? 'NULLS LAST' : undefined);
      return name;
    });
    Object.assign(map.orderBys, Object.fromEntries(earlier));
    for (const key of map.mainAlias?.metadata.primaryColumns ?? [])
      map.orderBys[`${builder.alias}.${key.propertyPath}`] ??= 'ASC';
  }
}
