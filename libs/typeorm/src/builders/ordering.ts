import type { ListQuery } from '@lib/core';
import { type Backend, compileOrder } from '@lib/sql';
import type { EntityMetadata, OrderByCondition } from 'typeorm';
import { aliasedRow, embed } from './embed.js';
import { type Embedded, orderOf, type Select, selectsOf, unselect } from './internals.js';
import type { Watcher } from './watch.js';

/** What the names start with under which sort values are selected. */
export const SORT_VALUE = 'cf_order_';

interface Term extends Embedded {
  readonly direction: OrderByCondition[string];
  /** Such as `ticket.createdAt`, if the term is a column that the entity loads anyway. */
  readonly property?: string;
}

/**
 * Gives a builder's entities the client's order, also if a later `select` or `orderBy` has replaced
 * it. Other reads are left as they are, since a count or a sum cannot be ordered.
 */
export class Ordering implements Watcher {
  static of(list: ListQuery, entity: EntityMetadata, alias: string, backend: Backend): Ordering {
    const row = aliasedRow(list.table, alias, backend);
    const terms = compileOrder(list, row, backend).map(({ by, descending, nullsLast }): Term => {
      const { text, parameters } = embed(by);
      const order = descending ? 'DESC' : 'ASC';
      const name = text.slice(row.qualifier.length + 2, -1);
      const column = entity.findColumnWithDatabaseName(name);
      const isLoaded = column?.isSelect && !column.relationMetadata;
      const isBare = isLoaded && text === `${row.qualifier}.${backend.dialect.quote(name)}`;
      // TypeORM finds a property in an order only if its name is a plain word.
      const isNamed = isBare && /^\w+$/.test(alias + column.propertyPath);
      const property = isNamed ? `${alias}.${column.propertyPath}` : undefined;
      const direction = nullsLast ? ({ order, nulls: 'NULLS LAST' } as const) : order;
      return { text, parameters, direction, property };
    });
    return new Ordering(terms, entity);
  }

  private constructor(
    private readonly terms: readonly Term[],
    private readonly entity: EntityMetadata,
    /** What it has put into the builder's order. */
    private keys: readonly string[] = [],
  ) {}

  forCopy(): Ordering {
    return new Ordering(this.terms, this.entity, this.keys);
  }

  beforeReading(builder: Select, loadsEntities: boolean): void {
    if (loadsEntities) this.applyTo(builder);
  }

  /** The caller's order and then the primary key settle ties. */
  applyTo(builder: Select): this {
    const earlier = Object.entries(orderOf(builder)).filter(([key]) => !this.keys.includes(key));
    unselect(builder, this.keys);
    // With joins, TypeORM pages only by what is selected.
    const selectsEntity = selectsOf(builder).some(({ selection }) => selection === builder.alias);
    const order: OrderByCondition = {};
    this.keys = this.terms.map((term) => {
      const key = (selectsEntity && term.property) || selectSortValue(builder, term);
      order[key] ??= term.direction;
      return key;
    });
    for (const [key, direction] of earlier) order[key] ??= direction;
    for (const { propertyPath } of this.entity.primaryColumns)
      order[`${builder.alias}.${propertyPath}`] ??= 'ASC';
    builder.orderBy(order);
    return this;
  }
}

function selectSortValue(builder: Select, { text, parameters }: Embedded): string {
  let number = 1;
  while (selectsOf(builder).some(({ aliasName }) => aliasName === SORT_VALUE + number)) number++;
  builder.addSelect(text, SORT_VALUE + number).setParameters(parameters);
  return SORT_VALUE + number;
}
