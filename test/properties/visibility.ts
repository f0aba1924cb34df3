import { defineResource } from 'nestjs-complex-filter';
import { Comment, Service, Tag, Team, Ticket, User } from '../../sample/entities.js';
import { ticketMeasures } from '../../sample/measures.js';
import { databaseKind } from '../support/index.js';
import type { Data } from './evaluator/index.js';
import { condition } from './generators/filters.js';

/**
 * Scopes apply to this user alone, so that the statements for the others are planned without any.
 */
export const RESTRICTED = 2;

const or = (...data: unknown[]) => ({ type: 'or', data });
const scope =
  (tree: any) =>
  ({ userId }) =>
    userId === RESTRICTED ? tree : undefined;

/**
 * The sample's resources, with scopes on their own fields, on `me`, on a hidden field and through a
 * relation. Comments count as sharded, which changes how they are grouped.
 */
export const scopedResources = [
  Team,
  defineResource(Tag, { lookup: 'name', scope: scope(condition('id', '!=', 2)) }),
  defineResource(Service, { lookup: 'name', scope: scope(condition('team.name', '!=', 'Other')) }),
  defineResource(Comment, {
    shardKey: 'isInternal',
    scope: scope(or(condition('is_internal', '=', false), condition('author', 'me'))),
  }),
  defineResource(User, {
    lookup: { call: 'concat', args: [{ field: 'username' }, ' ', { field: 'job_title' }] },
    scope: scope(
      or(condition('id', 'me'), {
        type: 'and',
        data: [condition('age', '>=', 0), condition('password_hash', '!=', 'Other')],
      }),
    ),
  }),
  defineResource(Ticket, {
    measures: ticketMeasures,
    durations: databaseKind === 'postgres' ? {} : { executionTime: 'seconds' },
    scope: scope(or(condition('state', '!=', 'closed'), condition('assigned_to', 'me'))),
  }),
];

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
