import type { Data, Question } from '../evaluator/index.js';
import { inScope } from '../visibility.js';
import { call } from './expressions.js';
import { condition, filter, not } from './filters.js';
import type { Paths } from './paths.js';
import { without } from './shrink.js';
import { anyQuestion } from './stages.js';

/** In every row that the user sees, this field holds a number. No scope reads it. */
export const NUMERIC_TEXT = {
  user: 'username',
  service: 'name',
  tag: 'name',
  ticket: 'title',
  comment: 'body',
};

const POISON = {
  user: { username: 'poison', job_title: 'poison', team: null, manager: 2 },
  service: { name: 'poison', tier: 2147483647, hourly_rate: '999999.99' },
  tag: { name: 'poison' },
  ticket: {
    title: 'poison',
    flags: '9223372036854775807',
    priority: 2147483647,
    score: 1e308,
    created_at: '1999-01-01T00:00:00Z',
  },
  comment: { body: 'poison', minutes: '9223372036854775807', created_at: '2099-01-01T00:00:00Z' },
};

function rewritten(data: Data, user: number | undefined, hide: (table: string) => object): Data {
  const exists = inScope(data, user);
  const result = { ...data };
  for (const [table, field] of Object.entries(NUMERIC_TEXT)) {
    result[table] = data[table].map((row) => ({
      ...row,
      [field]: String(row[field].length),
      ...(row.deleted_at || !exists(table, row) ? { hidden: true, ...hide(table) } : {}),
    }));
  }
  return result;
}

/** The data without the rows that the user cannot see, except those that a required key needs. */
export function harmless(data: Data, user: number | undefined): Data {
  let rest = rewritten(data, user, () => ({}));
  for (const table of ['comment', 'ticket', 'user', 'service', 'tag']) {
    const isNeeded = ({ id }) =>
      (table === 'ticket' && rest.comment.some((row) => row.ticket === id)) ||
      (table === 'user' && rest.ticket.some((row) => row.created_by === id));
    rest = without(
      rest,
      table,
      rest[table].filter((row) => row.hidden && !isNeeded(row)).map(({ id }) => id),
    );
  }
  return rest;
}

/**
 * The same for this user, but hidden rows cannot be cast or added to, and the hidden field differs.
 */
export function poisoned(data: Data, user: number | undefined): Data {
  const result = rewritten(data, user, (table) => POISON[table]);
  const rehashed = (row) =>
    row.password_hash === 'Other' ? row : { ...row, password_hash: 'poison' };
  return { ...result, user: result.user.map(rehashed) };
}

/** A request with an expression that fails if the database computes it for a poisoned row. */
export function riskyQuestion(paths: Paths): Question {
  const { dice } = paths;
  const asked = anyQuestion(paths);
  const { request } = asked;
  const { relations, table } = dice.pick(paths.routes.filter((route) => route.table !== 'team'));
  const at = (field: string) => ({ field: [...relations, field].join('.') });
  const overflowing = { ticket: 'flags', comment: 'minutes' }[table];
  const risk =
    overflowing && dice.chance(40)
      ? call('add', at(overflowing), 1)
      : call('cast', at(NUMERIC_TEXT[table]), 'integer');

  const test = condition('risk', dice.pick(['>', '=', '!=']), 2);
  request.annotations = { ...request.annotations, risk };
  request.filters = dice.pick([
    test,
    not(test),
    { type: dice.pick(['and', 'or']), data: [test, filter(paths, 1)] },
  ]);
  if (dice.chance(50)) request.aggregations.risky = { type: 'maximum', field: 'risk' };
  if (dice.chance(25)) request.group_by = [...(request.group_by ?? []), 'risk'];
  if (dice.chance(30)) request.filters = filter(paths, 1);
  return asked;
}
