import type { INestApplicationContext } from '@nestjs/common';
import { AggregationService, FilterService, type FilterTree } from 'nestjs-complex-filter';
import type { DataSource, EntityTarget } from 'typeorm';

export const where = (attribute: string, operator: string, value?: unknown) =>
  ({ type: 'operator', data: { attribute, operator, value } }) as FilterTree;
export const all = (...data: FilterTree[]) => ({ type: 'and', data }) as FilterTree;
export const either = (...data: FilterTree[]) => ({ type: 'or', data }) as FilterTree;

export const COUNT = { aggregations: { n: { type: 'count' } } } as const;

/**
 * Short ways to ask an application about one entity. `label` is the property that stands for a row.
 */
export function queries(
  { app, dataSource }: { app: INestApplicationContext; dataSource: DataSource },
  entity: EntityTarget<any>,
  label = 'id',
) {
  const aggregate = (request: object): Promise<any> =>
    app.get(AggregationService).aggregate(entity, request as any);
  const rows = async (filter?: FilterTree, context?: object) => {
    const builder = dataSource.createQueryBuilder(entity, 'row').orderBy(`row.${label}`);
    const found = await (await app.get(FilterService).apply(builder, filter, context)).getMany();
    return found.map((row) => row[label]);
  };
  return {
    aggregate,
    rows,
    matching: (attribute: string, operator: string, value?: unknown) =>
      rows(where(attribute, operator, value)),
    orderedBy: (ordering: string) => rows(undefined, { ordering }),
    measure: async (type: string, field: string) =>
      (await aggregate({ aggregations: { value: { type, field } } })).value,
    /** A pair of the key and the measure for each group. */
    async groups(key: string, type = 'count', field?: string) {
      const answer = await aggregate({ aggregations: { value: { type, field } }, group_by: key });
      return answer.map((row: any) => [row[key], row.value]);
    },
  };
}
