import { isDeepStrictEqual } from 'node:util';
import type { DataSource } from 'typeorm';
import { assumed } from '../../../libs/typeorm/src/drivers/postgres/citus/catalog.js';
import { rowsOf } from '../../../sample/database/rows.js';
import { hasCitus } from '../../support/citus.js';
import {
  createDatabase,
  databaseKind,
  startHelpdesk,
  type HelpdeskSetup,
  type Reply,
} from '../../support/index.js';
import type { Data, Question } from './evaluator/index.js';
import type { ResourceRow } from './evaluator/tables.js';
import { DECLINED, Failure } from './property.js';
import { propertyName, scopedResources } from './visibility.js';

const PARENTS_FIRST = ['team', 'user', 'service', 'tag', 'ticket', 'ticket_tags', 'comment'];

export type Product = Awaited<ReturnType<typeof startProduct>>;

/** Puts the named items first, in that order. */
function putFirst<T>(items: T[], names: string[], nameOf: (item: T) => string): void {
  const first = names.map((name) => items.find((item) => nameOf(item) === name)!);
  items.splice(0, items.length, ...new Set([...first, ...items]));
}

/** TypeORM keeps entities and relations in the order of their decorators, so that is changed. */
function reorder(dataSource: DataSource, declared: ResourceRow[]): void {
  const tables = declared.map(({ id }) => id);
  putFirst(dataSource.entityMetadatas, tables, ({ tableName }) => tableName);
  for (const [i, { relations }] of declared.entries()) {
    const names = relations.map(propertyName);
    putFirst(dataSource.entityMetadatas[i].relations, names, (each) => each.propertyName);
  }
}

/**
 * The sample application with scopes, whose data can be replaced. Data that declares other
 * resources restarts it.
 */
export async function startProduct(setup: HelpdeskSetup = {}) {
  const database = await createDatabase();
  const start = (resources: ResourceRow[]) =>
    startHelpdesk({
      ...setup,
      database,
      data: {},
      seed: (dataSource) => reorder(dataSource, resources),
      options: {
        resources: scopedResources(resources),
        ...setup.options,
        // Another resource's `paths` may cross to-many relations of their own.
        limits: { toManyJoins: 8, ...setup.options?.limits },
      },
    });
  let declared: ResourceRow[] = [];
  let helpdesk = await start(declared);
  let loaded: Data | undefined;
  // These cannot run every nested query once for each row.
  if (
    /mysql|maria/.test(databaseKind) ||
    assumed.distributionOf ||
    (await hasCitus(helpdesk.dataSource))
  )
    DECLINED.add('runs a query with outer only');

  async function load(data: Data) {
    if (data === loaded) return;
    loaded = undefined;
    const { resource = [] } = data;
    if (!isDeepStrictEqual(resource, declared)) {
      await helpdesk.close();
      helpdesk = await start((declared = resource));
      Object.assign(product, helpdesk, { close });
    }
    const { dataSource } = helpdesk;
    const { driver } = dataSource;
    await dataSource.transaction(async (manager) => {
      const user = driver.escape('user');
      await manager.query(`UPDATE ${user} SET manager_id = NULL`);
      for (const table of PARENTS_FIRST.toReversed())
        await manager.query(`DELETE FROM ${driver.escape(table)}`);
      // MySQL checks a key row by row, so managers are set once all users exist.
      const unmanaged = { ...data, user: data.user.map((row) => ({ ...row, manager: null })) };
      for (const table of PARENTS_FIRST) {
        const entity = dataSource.entityMetadatas.find(({ tableName }) => tableName === table)!;
        const rows = rowsOf(entity, unmanaged);
        let index = 0;
        const tuples = rows.map(
          (row) => `(${row.map(() => driver.createParameter('', index++)).join()})`,
        );
        const columns = entity.columns.map((column) => driver.escape(column.databaseName));
        if (rows.length)
          await manager.query(
            `INSERT INTO ${driver.escape(table)} (${columns.join()}) VALUES ${tuples.join()}`,
            rows.flat(),
          );
      }
      for (const { id, manager: boss } of data.user)
        if (boss) await manager.query(`UPDATE ${user} SET manager_id = ${boss} WHERE id = ${id}`);
    });
    loaded = data;
  }

  function post({ resource, user, request }: Question) {
    helpdesk.clearStatements();
    return helpdesk.post(`/aggregation/${resource}`, request, { user });
  }

  function list({ resource, user, request }: Question) {
    helpdesk.clearStatements();
    const { filters, ...query } = request;
    return resource === 'ticket'
      ? helpdesk.post('/ticket/search', { filters }, { user, query })
      : helpdesk.get(`/${resource}`, request, { user });
  }

  const close = () => helpdesk.close().finally(database.drop);

  const product = {
    ...helpdesk,
    close,
    load,
    replyTo: post,
    listReplyTo: list,
    aggregate: async (question: Question) => bodyOf(await post(question)),
    ids: async (question: Question): Promise<number[]> =>
      bodyOf(await list(question))
        .map((row) => row.id)
        .sort((a, b) => a - b),
    rowIds: async ({ resource, user, request }: Question): Promise<number[]> =>
      bodyOf(
        await helpdesk.post(
          `/aggregation/${resource}/rows`,
          { ...request, select: 'id' },
          { user },
        ),
      ).results.map((row) => row.id),
  };
  return product;
}

function bodyOf({ status, body }: Reply) {
  if (status !== 200) throw new Failure(`${status} ${body?.message}`, body?.path);
  return body;
}
