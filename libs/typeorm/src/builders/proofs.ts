// Filters and scopes reach a builder through members that TypeORM does not promise to keep. If one
// were renamed, setting it would do nothing, and every row would be served. So each is tried at
// start, on builders that are never sent.
import { Brackets, type DataSource, Raw } from 'typeorm';
import { ownerOf } from './apply.js';
import { keepsEveryRow, WRITES } from './blind-writes.js';
import { restrict } from './embed.js';
import { lateOperator } from './late-operator.js';
import { asidesOf } from './related-scopes.js';
import { queryRunnerOf } from './roots.js';
import { type FilterableBuilder, watch } from './watch.js';

const MARK = 'cf_proof = 1';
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
      restrict(builder, { text: MARK, parameters: {} });
      return hasMark(builder) && hasMark(builder.clone());
    }),

  getWherePredicateCondition(source) {
    const late = lateOperator(source, () => Raw(() => MARK));
    return hasMark(select(source).where({ a: late }));
  },

  parentQueryBuilder(source) {
    let owner: unknown;
    const brackets = new Brackets((inner) => (owner = ownerOf(inner as never)));
    return select(source).where(brackets) === owner;
  },

  queryType: (source) =>
    select(source).expressionMap.queryType === 'select' &&
    writes(source).every(({ expressionMap }) => WRITES.includes(expressionMap.queryType)),

  wheres(source) {
    const marked = new Brackets((inner) => inner.where({ a: Raw(() => MARK) }));
    const isBlind = ({ expressionMap }: FilterableBuilder) =>
      keepsEveryRow(expressionMap.wheres, MARK);
    const narrowed = select(source).where(marked).andWhere({ b: 1 });
    const isKept = narrowed.expressionMap.wheres.length === 2 && !isBlind(narrowed);
    return isKept && isBlind(select(source).where(marked)) && isBlind(narrowed.orWhere(marked));
  },

  'joinAttributes, aliases and selects'(source) {
    const builder = select(source).leftJoin('cf_other', 'other', 'TRUE');
    const { joinAttributes, aliases, selects } = builder.expressionMap;
    const [join] = joinAttributes;
    join.condition = MARK;
    const isKnown = aliases.includes(join.alias) && 'parentAlias' in join;
    return isKnown && hasMark(builder.clone()) && selects[0].selection === 't.a';
  },

  'relationIdAttributes and relationCountAttributes'(source) {
    const relation = source.entityMetadatas
      .flatMap(({ relations }) => relations)
      .find(({ isOneToMany, isManyToMany }) => isOneToMany || isManyToMany);
    if (!relation) return true;
    const factory = <Builder>(builder: Builder): Builder => builder;
    return ['loadRelationIdAndMap', 'loadRelationCountAndMap'].every((name) => {
      const builder = source.createQueryBuilder(relation.entityMetadata.target, 't');
      const load = Reflect.get(builder, name) as ((...args: unknown[]) => unknown) | undefined;
      load?.call(builder, 't.loaded', `t.${relation.propertyPath}`, 'related', factory);
      return !load || asidesOf(builder)[0].queryBuilderFactory === factory;
    });
  },

  relationLoadStrategy: (source) =>
    ['join', 'query'].includes(select(source).expressionMap.relationLoadStrategy),

  'cache and cacheId'(source) {
    const { cache, cacheId } = select(source).cache('id', 1).expressionMap;
    return cache === true && cacheId === 'id';
  },

  'skip, take, limit, offset, selectDistinctOn and withDeleted'(source) {
    const builder = select(source).skip(1).take(2).limit(3).offset(4).distinctOn(['5']);
    const map = builder.withDeleted().expressionMap;
    const read = [map.skip, map.take, map.limit, map.offset, map.selectDistinctOn, map.withDeleted];
    return read.join() === '1,2,3,4,5,true';
  },

  valuesSet(source) {
    const [update] = writes(source);
    update.expressionMap.valuesSet = { a: () => MARK };
    return hasMark(update);
  },

  queryRunner(source) {
    const runner = {} as never;
    return queryRunnerOf(select(source).setQueryRunner(runner)) === runner;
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
