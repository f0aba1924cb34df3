// If TypeORM renamed a member that `internals.ts` sets, setting it would do nothing, and every row
// would be served. So each is tried at start, on builders that are never sent.
import { Brackets, type DataSource, Raw } from 'typeorm';
import * as internals from './internals.js';
import { type FilterableBuilder, isSelect, isWrite, watch } from './watch.js';

const MARK = 'cf_proof = 1';
const CONDITION = { text: MARK, parameters: {} };
const hasMark = (builder: FilterableBuilder): boolean => builder.getQuery().includes(MARK);

const select = (source: DataSource) =>
  source.createQueryBuilder().select('t.a', 'a').from('cf_proof', 't');

function writes(source: DataSource): FilterableBuilder[] {
  const start = () => source.createQueryBuilder();
  const soft = source.entityMetadatas.find(
    ({ deleteDateColumn, tableType }) => deleteDateColumn && tableType !== 'view',
  )?.target;
  return [
    start().update('cf_proof').set({ a: 1 }),
    start().delete().from('cf_proof'),
    ...(soft ? [start().softDelete().from(soft), start().restore().from(soft)] : []),
  ];
}

/** By the members that each is about. */
const PROOFS: Record<string, (source: DataSource) => boolean | Promise<boolean>> = {
  extraAppendedAndWhereCondition: (source) =>
    [select(source), ...writes(source)].every((builder) => {
      internals.restrict(builder, CONDITION);
      return hasMark(builder) && hasMark(builder.clone());
    }),

  getWherePredicateCondition(source) {
    const late = internals.lateOperator(source, () => Raw(() => MARK));
    return hasMark(select(source).where({ a: late }));
  },

  'parentQueryBuilder in Brackets'(source) {
    let owner: unknown;
    const brackets = new Brackets((inner) => (owner = internals.ownerOf(inner as never)));
    return select(source).where(brackets) === owner;
  },

  InstanceChecker: (source) => isSelect(select(source)) && writes(source).every(isWrite),

  wheres(source) {
    const marked = new Brackets((inner) => inner.where({ a: Raw(() => MARK) }));
    const isBlind = (builder: FilterableBuilder) =>
      internals.keepsEveryRow(builder, (sql) => sql === MARK);
    const narrowed = select(source).where(marked).andWhere({ b: 1 });
    const isKept = internals.choosesRows(narrowed) && !isBlind(narrowed);
    return isKept && isBlind(select(source).where(marked)) && isBlind(narrowed.orWhere(marked));
  },

  'joinAttributes, aliases and selects'(source) {
    const builder = select(source).leftJoin('cf_other', 'other', 'TRUE');
    internals.restrict(builder, CONDITION, 'other');
    const isInJoin = builder.clone().getQuery().endsWith(`ON (TRUE) AND ${MARK}`);
    const [{ selection }] = internals.selectsOf(builder);
    return isInJoin && selection === 't.a' && internals.aliasesOf(builder)[1].alias === 'other';
  },

  'parentAlias, relationIdAttributes and relationCountAttributes'(source) {
    const relation = source.entityMetadatas
      .flatMap(({ relations }) => relations)
      .find(({ isOneToMany, isManyToMany }) => isOneToMany || isManyToMany);
    if (!relation) return true;
    const start = () => source.createQueryBuilder(relation.entityMetadata.target, 't');
    const path = `t.${relation.propertyPath}`;
    if (internals.aliasesOf(start().leftJoin(path, 'related')).every(({ parent }) => !parent)) {
      return false;
    }
    const hook = <Builder>(builder: Builder): Builder => builder;
    return ['loadRelationIdAndMap', 'loadRelationCountAndMap'].every((name) => {
      const builder = start();
      const load = Reflect.get(builder, name) as ((...args: unknown[]) => unknown) | undefined;
      load?.call(builder, 't.loaded', path, 'related', hook);
      return !load || internals.sideQueriesOf(builder)[0].hook === hook;
    });
  },

  relationLoadStrategy(source) {
    const entity = source.entityMetadatas.at(0)?.target;
    const builder = entity && source.createQueryBuilder(entity, 't');
    const options = { relationLoadStrategy: 'query' } as const;
    return !builder || internals.loadsRelationsApart(builder.setFindOptions(options));
  },

  cacheId: (source) => internals.hasCacheId(select(source).cache('id', 1)),

  'skip, take, limit, offset and selectDistinctOn': (source) =>
    (['skip', 'take', 'limit', 'offset'] as const)
      .map((bound) => select(source)[bound](1))
      .concat(select(source).distinctOn(['a']))
      .every(internals.takesPart),

  withDeleted: (source) => internals.includesDeleted(select(source).withDeleted()),

  valuesSet(source) {
    const [update] = writes(source);
    internals.addValue(update, 'b', MARK);
    return hasMark(update);
  },

  queryRunner(source) {
    const runner = {} as never;
    return internals.queryRunnerOf(select(source).setQueryRunner(runner)) === runner;
  },

  async 'the methods that getMany, getOne and getRawOne call'(source) {
    const [builder, stop] = [select(source), new Error()];
    watch(builder, { beforeReading: () => Promise.reject(stop) });
    // Were the watcher passed by, this would keep the statement from being sent.
    builder.getQuery = () => {
      throw new Error();
    };
    const reads = [builder.getMany(), builder.getOne(), builder.getRawOne()];
    const ends = await Promise.allSettled(reads);
    return ends.every((end) => end.status === 'rejected' && end.reason === stop);
  },
};

/** Rejects unless this TypeORM has every member that filters rely on. */
export async function proveMembers(source: DataSource): Promise<void> {
  for (const [members, proof] of Object.entries(PROOFS)) {
    let cause: unknown;
    try {
      if (await proof(source)) continue;
    } catch (error) {
      cause = error;
    }
    throw new Error(
      `This version of TypeORM has changed its query builder (${members}), so filters and scopes ` +
        'could be lost. Upgrade nestjs-complex-filter, or go back to an earlier TypeORM.',
      { cause },
    );
  }
}
