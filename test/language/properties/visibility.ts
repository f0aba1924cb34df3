import { defineResource } from 'nestjs-complex-filter';
import { Comment, Service, Tag, Team, Ticket, User } from '../../../sample/entities.js';
import { ticketMeasures } from '../../../sample/measures.js';
import { databaseKind } from '../../support/index.js';
import { COMPUTED, SEARCHED, type Data, type ResourceRow } from './evaluator/tables.js';
import { call } from './generators/expressions.js';
import { condition } from './generators/filters.js';

/**
 * Scopes apply to this user alone, so that the statements for the others are planned without any.
 */
export const RESTRICTED = 2;

const or = (...data: unknown[]) => ({ type: 'or', data });
const scope =
  (tree: any) =>
  ({ userId }) =>
    userId === RESTRICTED ? tree : true;

/**
 * The sample's resources, with scopes on their own fields, on `me`, on a hidden field and through a
 * relation.
 */
const RESOURCES = {
  team: defineResource(Team),
  tag: defineResource(Tag, { lookup: 'name', scope: scope(condition('id', '!=', 2)) }),
  service: defineResource(Service, {
    lookup: 'name',
    scope: scope(condition('team.name', '!=', 'Other')),
  }),
  comment: defineResource(Comment, {
    scope: scope(or(condition('is_internal', '=', false), condition('author', 'me'))),
  }),
  user: defineResource(User, {
    lookup: { call: 'concat', args: [{ field: 'username' }, ' ', { field: 'job_title' }] },
    scope: scope(
      or(condition('id', 'me'), {
        type: 'and',
        data: [condition('age', '>=', 0), condition('password_hash', '!=', 'Other')],
      }),
    ),
  }),
  ticket: defineResource(Ticket, {
    measures: ticketMeasures,
    durations: databaseKind === 'postgres' ? {} : { executionTime: 'seconds' },
    scope: scope(or(condition('state', '!=', 'closed'), condition('assigned_to', 'me'))),
  }),
};

export const propertyName = (name: string) =>
  name.replace(/_(.)/g, (_, next) => next.toUpperCase());

/** Those resources, with the options that were generated for them. */
export const scopedResources = (declared: ResourceRow[]) =>
  Object.entries(RESOURCES).map(([table, { entity, options }]) => {
    const { keepForeignKeys = [], shardKey, money } = declared.find(({ id }) => id === table) ?? {};
    const computed = Object.entries(COMPUTED[table] ?? {}).map(([name, { path, factor }]) => [
      name,
      call('multiply', { field: path }, factor),
    ]);
    return defineResource(entity, {
      ...options,
      computed: Object.fromEntries(computed),
      search: SEARCHED[table],
      ...(money && { money }),
      shardKey,
      keepForeignKeys: keepForeignKeys.map(propertyName),
    });
  });

/** The same scopes, for the evaluator. */
export function inScope(data: Data, user: number | undefined) {
  const scopes = {
    team: () => true,
    tag: (row) => row.id !== 2,
    service: (row) => data.team.find(({ id }) => id === row.team)?.name !== 'Other',
    comment: (row) => !row.is_internal || row.author === user,
    user: (row) => row.id === user || (row.age >= 0 && row.password_hash !== 'Other'),
    ticket: (row) => row.state !== 'closed' || row.assigned_to === user,
  };
  return (table: string, row: any): boolean => user !== RESTRICTED || scopes[table](row);
}
