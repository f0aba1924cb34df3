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
import { type Backend, compileSelection } from '@lib/sql';
import type { EntityMetadata, ObjectLiteral, SelectQueryBuilder } from 'typeorm';
import type { RelationMetadata } from '../schema/metadata.js';
import type { Schema } from '../schema/schema.js';
import { aliasedRow, embed, restrict } from './embed.js';
import { SORT_VALUE } from './ordering.js';
import { type FilterableBuilder, watch, type Watcher } from './watch.js';

type Select = SelectQueryBuilder<ObjectLiteral>;

/** The scopes of one caller. */
export interface Scopes {
  has(table: Table): boolean;
  /** The rows of the table that the caller may see. */
  of(table: Table): Promise<ListQuery>;
}

/** A second statement, which loads a relation's ids or counts its rows. */
interface Aside {
  readonly relation: RelationMetadata;
  queryBuilderFactory?: (builder: Select) => Select;
}

/** An alias whose rows get into the result. */
interface Read {
  readonly alias: string;
  readonly table: Table;
  readonly join?: { condition?: string };
}

export class RelatedScopes implements Watcher {
  constructor(
    readonly scopes: Scopes,
    private readonly schema: Schema,
    private readonly backendOf: (builder: FilterableBuilder) => Backend,
    /** A scope is asked for only when its table is read, since it may be slow or refuse. */
    private readonly known = new Map<Table, ListQuery>(),
    /** The aliases and the asides that have their scope. */
    private readonly done = new Set<string | Aside['queryBuilderFactory']>(),
    /** Set on a builder that TypeORM has made to load a relation. No filter has scoped its root. */
    private readonly isForRelation = false,
  ) {}

  forCopy(isForRelation = this.isForRelation, done = new Set(this.done)): RelatedScopes {
    const { scopes, schema, backendOf, known } = this;
    return new RelatedScopes(scopes, schema, backendOf, known, done, isForRelation);
  }

  async beforeReading(builder: FilterableBuilder, loadsEntities: boolean): Promise<void> {
    const { aliases, relationLoadStrategy } = builder.expressionMap;
    // TypeORM adds the asides of `@RelationId` only once it is loading.
    const declared = aliases.flatMap((alias) =>
      alias.hasMetadata ? alias.metadata.relationIds : [],
    );
    const asides = loadsEntities ? [...asidesOf(builder), ...declared].filter(isQueried) : [];
    const tables = [
      ...this.readsOf(builder).map(({ table }) => table),
      ...asides.flatMap(({ relation }) => this.scoped(relation.inverseEntityMetadata) ?? []),
    ];
    for (const table of tables) {
      if (!this.known.has(table)) this.known.set(table, await this.scopes.of(table));
    }
    // A count drops the selects, and must still join the same rows.
    this.beforeSql(builder);
    if (loadsEntities && relationLoadStrategy === 'query') this.watchLoaders(builder as Select);
  }

  beforeSql(builder: FilterableBuilder): void {
    for (const { alias, table, join } of this.readsOf(builder)) {
      const scope = this.conditionOn(builder, alias, table);
      this.done.add(alias);
      if (!scope) continue;
      if (!join) restrict(builder, scope);
      else join.condition = join.condition ? `(${join.condition}) AND ${scope.text}` : scope.text;
      builder.setParameters(scope.parameters);
    }
    for (const aside of asidesOf(builder).filter(isQueried)) {
      const { relation, queryBuilderFactory: own } = aside;
      const table = this.scoped(relation.inverseEntityMetadata);
      if (!table || this.done.has(own)) continue;
      aside.queryBuilderFactory = (loader) => {
        own?.(loader);
        const scope = this.conditionOn(loader, loader.alias, table);
        if (scope) restrict(loader, scope);
        return loader;
      };
      this.done.add(aside.queryBuilderFactory);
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

  /** The reads of scoped tables that still lack their scope. */
  private readsOf({ expressionMap }: FilterableBuilder): Read[] {
    const { aliases, mainAlias, joinAttributes: joins, selects } = expressionMap;
    // A client's ordering must have no say in which of the route's joins are scoped.
    const own = selects.filter(({ aliasName }) => !aliasName?.startsWith(SORT_VALUE));
    const isSelected = (alias: string): boolean =>
      own.some(({ selection }) => mentions(selection, alias)) ||
      joins.some((join) => join.parentAlias === alias && isSelected(join.alias.name));
    return aliases.flatMap((each) => {
      const { name: alias } = each;
      const hasScope = this.done.has(alias) || (alias === mainAlias?.name && !this.isForRelation);
      const table = !hasScope && each.hasMetadata && this.scoped(each.metadata);
      if (!table || !isSelected(alias)) return [];
      return { alias, table, join: joins.find((join) => join.alias.name === alias) };
    });
  }

  private scoped(entity: EntityMetadata): Table | undefined {
    const table = this.schema.counterpartOf(entity);
    return table && this.scopes.has(table) ? table : undefined;
  }

  private conditionOn(builder: FilterableBuilder, alias: string, table: Table) {
    const list = this.known.get(table);
    if (!list) {
      throw new Error(
        `This builder selects from '${alias}', and the scope of ${table.name} is added only when ` +
          'it runs. Run the builder itself, or join before you await FilterService.apply.',
      );
    }
    const backend = this.backendOf(builder);
    const sql = compileSelection(list, aliasedRow(table, alias, backend), backend);
    return sql && embed(sql);
  }
}

/** TypeORM 1 has no counts. */
export function asidesOf({ expressionMap }: FilterableBuilder): Aside[] {
  const { relationCountAttributes = [] } = expressionMap as { relationCountAttributes?: Aside[] };
  return [...expressionMap.relationIdAttributes, ...relationCountAttributes];
}

/** The id behind a row's own foreign key takes no statement. */
const isQueried = ({ relation }: Pick<Aside, 'relation'>): boolean => !relation.isWithJoinColumn;

/** Whether a selection is `*`, the alias itself, or SQL that has the alias before any dot. */
function mentions(selection: string, alias: string): boolean {
  const qualifiers = selection.replace(/\.["`]?[\p{L}\d_$]+/gu, '').split(/[^\p{L}\d_$]+/u);
  return selection === '*' || selection.split('.')[0] === alias || qualifiers.includes(alias);
}
