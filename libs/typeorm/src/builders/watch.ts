// The application goes on building after it has applied a filter: it joins, orders, adds a
// condition, or turns a select into a delete. So what depends on the finished builder is done when
// that is used. TypeORM has no hook for this, so the builder's own public methods are wrapped.
import { InstanceChecker, type ObjectLiteral, type QueryBuilder } from 'typeorm';
import type { Select } from './internals.js';

/**
 * A select, update, delete, soft-delete or restore builder.
 *
 * @example
 * const narrow = (builder: FilterableBuilder<Ticket>) => filter.applyTo(builder);
 */
export type FilterableBuilder<Entity extends ObjectLiteral = ObjectLiteral> = QueryBuilder<Entity>;

export const isSelect = (builder: FilterableBuilder): builder is Select =>
  InstanceChecker.isSelectQueryBuilder(builder);

export const isWrite = (builder: FilterableBuilder): boolean =>
  InstanceChecker.isUpdateQueryBuilder(builder) ||
  InstanceChecker.isDeleteQueryBuilder(builder) ||
  InstanceChecker.isSoftDeleteQueryBuilder(builder);

export interface Watcher {
  /** Before a select is sent. */
  beforeReading?(builder: Select, loadsEntities: boolean): Promise<void> | void;
  /** Each time that the builder writes its SQL: to send it, or as a subquery. It may throw. */
  beforeSql?(builder: FilterableBuilder, isSending: boolean): void;
  afterLoading?(builder: FilterableBuilder, entities: readonly ObjectLiteral[]): void;
  afterFailing?(error: object): void;
  /** What watches a copy of the builder. Default: this watcher. */
  forCopy?(): Watcher;
}

/** The methods that every other way to send leads to. The first two give entities. */
const SENDING = {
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

interface Watched {
  readonly watchers: Set<Watcher>;
  /** How many calls of `SENDING` are running. */
  sending: number;
}

/** A property, since a WeakMap would keep each request's objects alive until a full collection. */
const WATCHED = Symbol('watched');
type Watchable = FilterableBuilder & { [WATCHED]?: Watched };

export const watchersOf = (builder: Watchable): Watcher[] => [
  ...(builder[WATCHED]?.watchers ?? []),
];

/** From now on, the watchers are told about this builder and about every copy of it. */
export function watch(builder: Watchable, ...added: Watcher[]): void {
  const { watchers } = builder[WATCHED] ?? wrap(builder, { watchers: new Set(), sending: 0 });
  for (const watcher of added) watchers.add(watcher);
}

/** Does now what a select's watchers would do when it is sent. */
export async function prepareReading(builder: FilterableBuilder, loadsEntities = false) {
  if (!isSelect(builder)) return;
  for (const watcher of watchersOf(builder)) await watcher.beforeReading?.(builder, loadsEntities);
}

function wrap(builder: Watchable, state: Watched): Watched {
  const { watchers } = (builder[WATCHED] = state);
  const methods = builder as unknown as Record<string, Method | undefined>;
  const around = (name: string, instead: (proceed: () => unknown) => unknown): void => {
    const own = methods[name];
    if (own) methods[name] = (...args) => instead(() => own.apply(builder, args));
  };
  const beforeSql = (): void => {
    for (const watcher of watchers) watcher.beforeSql?.(builder, state.sending > 0);
  };

  around('getQuery', (proceed) => (beforeSql(), proceed()));
  for (const name of COPYING) {
    around(name, (proceed) => {
      // For a page with joins, only copies write SQL, but the builder itself loads relation ids.
      if (state.sending && name === 'clone') beforeSql();
      const copy = proceed() as FilterableBuilder;
      if (copy === builder) return copy;
      const copies = new Set(Array.from(watchers, (each) => each.forCopy?.() ?? each));
      // A copy that is made while sending is TypeORM's own, for a count or a page.
      wrap(copy, { watchers: copies, sending: state.sending });
      return copy;
    });
  }
  for (const [name, entitiesIn] of Object.entries(SENDING)) {
    around(name, async (proceed) => {
      await prepareReading(builder, !!entitiesIn);
      state.sending++;
      try {
        const result = await proceed();
        if (entitiesIn)
          for (const each of watchers) each.afterLoading?.(builder, entitiesIn(result));
        return result;
      } catch (error) {
        for (const each of watchers) each.afterFailing?.(Object(error) as object);
        throw error;
      } finally {
        state.sending--;
      }
    });
  }
  return state;
}
