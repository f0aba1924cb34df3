import type { Data, Question } from '../evaluator/index.js';
import { inScope } from '../visibility.js';
import { pathsFor } from './across.js';
import { call } from './expressions.js';
import { condition, filter, not } from './filters.js';
import { Paths } from './paths.js';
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
    description: 'KWD',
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

/** An expression that fails if the database computes it for a poisoned row. */
export function risk({ dice, routes }: Paths) {
  const { relations, table } = dice.pick(routes.filter((route) => route.table !== 'team'));
  const at = (field: string) => ({ field: [...relations, field].join('.') });
  const overflowing = { ticket: 'flags', comment: 'minutes' }[table];
  return overflowing && dice.chance(40)
    ? call('add', at(overflowing), 1)
    : call('cast', at(NUMERIC_TEXT[table]), 'integer');
}

/** A nested query about each row, with such an expression of its own rows. */
function riskyQuery({ dice, world }: Paths) {
  const inner = new Paths(dice, world, dice.pick(['ticket', 'comment', 'user']));
  const query = {
    resource: inner.table,
    annotations: { risk: risk(inner) },
    aggregations: { v: { type: 'maximum', field: 'risk' } },
    filters: condition(dice.pick(['id', 'risk']), dice.pick(['=', '>=']), { outer: 'id' }),
  };
  return { query };
}

/** A request with such an expression, wherever it can stand, in each of its resources. */
export function riskyQuestion(paths: Paths): Question {
  const { dice, world } = paths;
  const asked = anyQuestion(paths);
  const { request } = asked;

  const test = condition('risk', dice.pick(['>', '=', '!=']), 2);
  const value = dice.chance(20) ? riskyQuery(paths) : risk(paths);
  request.annotations = { ...request.annotations, risk: value };
  request.filters = dice.pick([
    test,
    not(test),
    { type: dice.pick(['and', 'or']), data: [test, filter(paths, 1)] },
  ]);
  if (dice.chance(50)) request.aggregations.risky = { type: 'maximum', field: 'risk' };
  if (dice.chance(25)) request.group_by = [...(request.group_by ?? []), 'risk'];
  if (dice.chance(30)) request.filters = filter(paths, 1);

  for (const spec of Object.values<any>(request.aggregations).filter((each) => each.resource)) {
    // Only the same fields hold a number in every row that the user sees.
    spec.paths = pathsFor(spec.resource, request, paths, true);
    if (!spec.paths) return riskyQuestion(new Paths(dice, world, paths.table));
    const annotations = { own: risk(new Paths(dice, world, spec.resource)) };
    if (dice.chance(50))
      spec.filter = { type: 'with', data: { annotations, filter: condition('own', '>', 2) } };
  }
  return asked;
}
