// The application goes on building after it has applied a filter: it joins, orders, adds a
// condition, or turns a select into a delete. So what depends on the finished builder is done when
// that is used. TypeORM has no hook for this, so the builder's own public methods are wrapped.
import type { ObjectLiteral, QueryBuilder } from 'typeorm';

/**
 * A select, update, delete, soft-delete or restore builder.
 *
 * @example
 * const narrow = (builder: FilterableBuilder<Ticket>) => filter.applyTo(builder);
 */
export type FilterableBuilder<Entity extends ObjectLiteral = ObjectLiteral> = QueryBuilder<Entity>;

export interface Watcher {
  /** Before a select is sent. */
  beforeReading?(builder: FilterableBuilder, loadsEntities: boolean): Promise<void> | void;
  /** Each time that the builder writes its SQL, also as a subquery. It may throw. */
  beforeSql?(builder: FilterableBuilder): void;
  afterLoading?(builder: FilterableBuilder, entities: readonly ObjectLiteral[]): void;
  /** What watches a copy of the builder. Default: this watcher. */
  forCopy?(): Watcher;
}

/** The methods that every other way to read leads to. The first two give entities. */
const READING = {
  getRawAndEntities: (result: unknown) => (result as { entities: ObjectLiteral[] }).entities,
  getManyAndCount: (result: unknown) => (result as [ObjectLiteral[]])[0],
  getRawMany: undefined,
  getCount: undefined,
  getExists: undefined,
  stream: undefined,
  execute: undefined,
};
/** The methods that may give another builder with the same conditions. */
const COPYING = ['clone', 'select', 'update', 'delete', 'softDelete', 'restore'];

type Method = (...args: unknown[]) => unknown;

const watched = new WeakMap<FilterableBuilder, Set<Watcher>>();

export const watchersOf = (builder: FilterableBuilder): Watcher[] => [
  ...(watched.get(builder) ?? []),
];

/** From now on, the watcher is told about this builder and about every copy of it. */
export function watch(builder: FilterableBuilder, watcher: Watcher): void {
  const watchers = watched.get(builder) ?? wrap(builder);
  watchers.add(watcher);
}

/** Does now what a select's watchers would do when it is sent. */
export async function prepareReading(builder: FilterableBuilder, loadsEntities = false) {
  if (builder.expressionMap.queryType !== 'select') return;
  for (const watcher of watchersOf(builder)) await watcher.beforeReading?.(builder, loadsEntities);
}

function wrap(builder: FilterableBuilder): Set<Watcher> {
  const watchers = new Set<Watcher>();
  watched.set(builder, watchers);
  const methods = builder as unknown as Record<string, Method | undefined>;
  const around = (name: string, instead: (proceed: () => unknown) => unknown): void => {
    const own = methods[name];
    if (own) methods[name] = (...args) => instead(() => own.apply(builder, args));
  };

  around('getQuery', (proceed) => {
    for (const watcher of watchers) watcher.beforeSql?.(builder);
    return proceed();
  });
  for (const name of COPYING) {
    around(name, (proceed) => {
      const copy = proceed() as FilterableBuilder;
      if (copy !== builder) watchers.forEach((each) => watch(copy, each.forCopy?.() ?? each));
      return copy;
    });
  }
  for (const [name, entitiesIn] of Object.entries(READING)) {
    around(name, async (proceed) => {
      await prepareReading(builder, !!entitiesIn);
      const result = await proceed();
      if (entitiesIn) watchers.forEach((each) => each.afterLoading?.(builder, entitiesIn(result)));
      return result;
    });
  }
  return watchers;
}
