import { rowsOf } from '../../sample/database/rows.js';
import { startHelpdesk, type HelpdeskSetup, type Reply } from '../support/index.js';
import type { Data, Question } from './evaluator/index.js';
import { Failure } from './property.js';
import { scopedResources } from './visibility.js';

const PARENTS_FIRST = ['team', 'user', 'service', 'tag', 'ticket', 'ticket_tags', 'comment'];

export type Product = Awaited<ReturnType<typeof startProduct>>;

/** The sample application with scopes, whose data can be replaced. */
export async function startProduct(setup: HelpdeskSetup = {}) {
  const helpdesk = await startHelpdesk({
    ...setup,
    data: {},
    options: { resources: scopedResources, ...setup.options },
  });
  const { dataSource } = helpdesk;
  const { driver } = dataSource;
  let loaded: Data | undefined;

  async function load(data: Data) {
    if (data === loaded) return;
    loaded = undefined;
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

  return {
    ...helpdesk,
    load,
    replyTo: post,
    listReplyTo: list,
    aggregate: async (question: Question) => bodyOf(await post(question)),
    ids: async (question: Question): Promise<number[]> =>
      bodyOf(await list(question))
        .map((row) => row.id)
        .sort((a, b) => a - b),
  };
}

function bodyOf({ status, body }: Reply) {
  if (status !== 200) throw new Failure(`${status} ${body?.message}`, body?.path);
  return body;
}
