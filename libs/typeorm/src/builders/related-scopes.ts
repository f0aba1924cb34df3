// Holds the related rows that a builder loads to their own resources' scopes:
//
//   leftJoinAndSelect('ticket.comments', 'comment')
//
// becomes
//
//   LEFT JOIN comment ON comment.ticket_id = ticket.id AND <the scope of comments>
//
// A join from which nothing is selected is left alone. It is a part of the route's own condition,
// as in "has no ban", and hiding its rows could let more root rows through.
import type { ListQuery, Table } from '@lib/core';
import type { Backend } from '@lib/sql';
import type { EntityMetadata } from 'typeorm';
import type { RelationMetadata } from '../schema/metadata.js';
import type { Schema } from '../schema/schema.js';
import { conditionInSelect } from './embed.js';
import {
  aliasesOf,
  loadsRelationsApart,
  restrict,
  type Select,
  selectsOf,
  sideQueriesOf,
} from './internals.js';
import { SORT_VALUE } from './ordering.js';
import { type FilterableBuilder, watch, type Watcher } from './watch.js';

/** The scopes of one caller. */
export interface Scopes {
  has(table: Table): boolean;
  /** The rows of the table that the caller may see. */
  of(table: Table): Promise<ListQuery>;
}

export class RelatedScopes implements Watcher {
  constructor(
    readonly scopes: Scopes,
    private readonly schema: Schema,
    private readonly backendOf: (builder: FilterableBuilder) => Backend,
    /** A scope is asked for only when its table is read, since it may be slow or refuse. */
    private readonly known = new Map<Table, ListQuery>(),
    /** The aliases, and the hooks of the side queries, that have their scope. */
    private readonly done = new Set<unknown>(),
    /** Set on a builder that TypeORM has made to load a relation. No filter has scoped its root. */
    private readonly isForRelation = false,
  ) {}

  forCopy(isForRelation = this.isForRelation, done = new Set(this.done)): RelatedScopes {
    const { scopes, schema, backendOf, known } = this;
    return new RelatedScopes(scopes, schema, backendOf, known, done, isForRelation);
  }

  async beforeReading(builder: Select, loadsEntities: boolean): Promise<void> {
    // TypeORM adds the side queries of `@RelationId` only once it is loading.
    const declared = aliasesOf(builder).flatMap(({ entity }) => entity?.relationIds ?? []);
    const sideQueries = loadsEntities ? [...sideQueriesOf(builder), ...declared] : [];
    const tables = [
      ...this.readsOf(builder).map(({ table }) => table),
      ...sideQueries.flatMap(({ relation }) => this.queriedBy(relation) ?? []),
    ];
    for (const table of tables) {
      if (!this.known.has(table)) this.known.set(table, await this.scopes.of(table));
    }
    // A count drops the selects, and must still join the same rows.
    this.beforeSql(builder);
    if (loadsEntities && loadsRelationsApart(builder)) this.watchLoaders(builder);
  }

  beforeSql(builder: FilterableBuilder): void {
    for (const { alias, table } of this.readsOf(builder)) {
      this.addScope(builder, alias, table);
      this.done.add(alias);
    }
    for (const { relation, hook, setHook } of sideQueriesOf(builder)) {
      const table = this.queriedBy(relation);
      if (!table || this.done.has(hook)) continue;
      const scoping = (loader: Select): Select => {
        hook?.(loader);
        this.addScope(loader, loader.alias, table);
        return loader;
      };
      setHook(scoping);
      this.done.add(scoping);
    }
  }

  /** With `relationLoadStrategy: 'query'`, a builder makes another one for each relation. */
  private watchLoaders(builder: Select): void {
    const create = builder.createQueryBuilder.bind(builder);
    builder.createQueryBuilder = (queryRunner) => {
      const loader = create(queryRunner);
      if (queryRunner) watch(loader, this.forCopy(true, new Set()));
      return loader;
    };
  }

  /** The aliases of scoped tables whose rows get into the result, and that lack their scope. */
  private readsOf(builder: FilterableBuilder): { alias: string; table: Table }[] {
    const aliases = aliasesOf(builder);
    // A client's ordering must have no say in which of the route's joins are scoped.
    const isSelected = (name: string): boolean =>
      selectsOf(builder).some(
        ({ selection, aliasName }) =>
          !aliasName?.startsWith(SORT_VALUE) && mentions(selection, name),
      ) || aliases.some(({ alias, parent }) => parent === name && isSelected(alias));
    return aliases.flatMap(({ alias, entity }) => {
      const hasScope = this.done.has(alias) || (alias === builder.alias && !this.isForRelation);
      const table = !hasScope && entity && this.scoped(entity);
      return table && isSelected(alias) ? { alias, table } : [];
    });
  }

  private scoped(entity: EntityMetadata): Table | undefined {
    const table = this.schema.counterpartOf(entity);
    return table && this.scopes.has(table) ? table : undefined;
  }

  /** The scoped table that a side query reads. The id in a row's own foreign key takes none. */
  private queriedBy(relation: RelationMetadata): Table | undefined {
    return relation.isWithJoinColumn ? undefined : this.scoped(relation.inverseEntityMetadata);
  }

  private addScope(builder: FilterableBuilder, alias: string, table: Table): void {
    const list = this.known.get(table);
    if (!list) {
      throw new Error(
        `This builder selects from '${alias}', and the scope of ${table.name} is added only when ` +
          'it runs. Run the builder itself, or join before you await FilterService.apply.',
      );
    }
    const scope = conditionInSelect(list, alias, this.backendOf(builder));
    if (scope) restrict(builder, scope, alias);
  }
}

/** Whether a selection is `*`, the alias itself, or SQL that has the alias before any dot. */
function mentions(selection: string, alias: string): boolean {
  const qualifiers = selection.replace(/\.["`]?[\p{L}\d_$]+/gu, '').split(/[^\p{L}\d_$]+/u);
  return selection === '*' || selection.split('.')[0] === alias || qualifiers.includes(alias);
}
