import type { Question } from '../evaluator/index.js';
import { WEEKDAYS } from '../evaluator/calendar.js';
import { segmentsOf } from '../evaluator/paths.js';
import { foreignKeysOf, RELATIONS } from '../evaluator/tables.js';
import { uniqueBy } from '../evaluator/values.js';
import { elsewhere } from './across.js';
import { instantNear, type World } from './data.js';
import type { Dice } from './dice.js';
import { annotations, histogram } from './expressions.js';
import { comparison, condition, filter, not } from './filters.js';
import { derivedColumn, measure, type Result } from './measures.js';
import { COMPARABLE, NUMBERS, Paths, type Path } from './paths.js';
import { searchText } from './search.js';

const RESOURCES = [
  'ticket',
  'ticket',
  'ticket',
  'ticket',
  'ticket',
  'comment',
  'comment',
  'user',
  'service',
  'tag',
  'team',
];
export const USERS = [undefined, 1, 2, 2];

export const anyPaths = (dice: Dice, world: World) => new Paths(dice, world, dice.pick(RESOURCES));

export function question(paths: Paths, request: object): Question {
  const { dice, world, table } = paths;
  const timezone = dice.maybe(70, () => dice.pick(world.zones));
  return { resource: table, user: dice.pick(USERS), request: { ...request, timezone } };
}

export const listQuestion = (paths: Paths) => question(paths, { filters: filter(paths, 3) });

/** A truncated key with few enough buckets to fill. */
function timeKey(paths: Paths): Path | undefined {
  const found = paths.find(['instant', 'date'], ({ path }) => /(_at|due_date)$/.test(path));
  const units =
    paths.table === 'ticket' && found?.path === 'created_at'
      ? ['hour', 'hour', 'day', 'day', 'week']
      : ['week', 'month', 'quarter', 'year'];
  return found && { ...found, path: `${found.path}__trunc__${paths.dice.pick(units)}` };
}

const distinctKeys = (keys: Path[]) => uniqueBy(keys, ({ path }) => segmentsOf(path));

function groupKeys(paths: Paths, time: Path | undefined, min: number): Path[] {
  const { dice } = paths;
  const types = [...COMPARABLE, 'json text', 'json number', 'json boolean'];
  const isAnotherTimeKey = ({ path, type }: Path) =>
    time && (path.includes('trunc') || (path.length === 1 && /date|instant/.test(type)));
  const keys = dice.list(time ? 0 : min, dice.pick([1, 1, 2, 3]), () =>
    paths.of(types, (key) => !isAnotherTimeKey(key)),
  );
  if (time) keys.splice(dice.int(0, keys.length), 0, time);
  // A later stage may group by a column whose name one of its own results takes.
  return distinctKeys(keys).filter(({ path }) => !/^(n|[mdr]\d)$/.test(path));
}

/** The filters, keys and measures of a request. `n` counts the roots. */
export function basics(paths: Paths, minKeys = 0) {
  const { dice } = paths;
  const annotated = dice.maybe(35, () => annotations(paths));
  const time = dice.maybe(30, () => timeKey(paths));
  const keys = groupKeys(paths, time, minKeys);
  const binned = !paths.columns && dice.chance(8) ? { h: histogram(paths) } : undefined;
  if (binned) keys.unshift({ path: 'h', type: 'bin', many: true });
  const results: [string, Result][] = dice.list(0, 3, (index) => [`m${index}`, measure(paths)]);
  results.unshift(['n', { spec: { type: 'count' }, type: 'integer' }]);
  const request: any = {
    annotations: binned ? { ...annotated, ...binned } : annotated,
    filters: dice.maybe(45, () => filter(paths)),
    search: paths.columns ? undefined : dice.maybe(6, () => searchText(paths)),
    group_by: keys.length ? keys.map(({ path }) => path) : undefined,
    week_start: dice.maybe(25, () => dice.pick(WEEKDAYS)),
    fiscal_year_start: dice.maybe(50, () => dice.int(1, 12)),
  };
  if (paths.columns)
    Object.assign(request, { week_start: undefined, fiscal_year_start: undefined });
  return { request, keys, time, results };
}

export const specsOf = (results: [string, Result][]) =>
  Object.fromEntries(results.map(([name, { spec }]) => [name, spec]));

/** A request, and the columns of its answer. */
export interface Stage {
  request: any;
  columns: Path[];
}

function topN({ dice, world }: Paths, keys: string[], rankable: string[]) {
  const key = dice.pick(keys);
  const others = keys.filter((each) => each !== key);
  const wider =
    others.length > 0 && dice.chance(40)
      ? dice.pick([{ by_group: [key, others[0]] }, { by_group: key, within: others.at(-1) }])
      : { by_group: key === keys[0] ? undefined : key };
  return {
    limit: dice.int(1, 3),
    offset: dice.maybe(25, () => dice.int(1, 2)),
    by_aggregation: dice.maybe(30, () => dice.pick(rankable)),
    show_other: dice.chance(70),
    other_label: dice.maybe(20, () => dice.pick(world.texts) || 'Rest'),
    ...wider,
  };
}

function fill({ dice, world }: Paths) {
  const bound = () => instantNear(dice, world.turn).slice(0, dice.pick([10, 30]));
  const [from, to] = [bound(), bound()].sort();
  return Date.parse(to) - Date.parse(from) > 15 * 3_600_000 && dice.chance(70)
    ? { from, to }
    : true;
}

function totals({ dice }: Paths, keys: string[]) {
  const levels = dice.list(1, 3, () => keys.filter(() => dice.chance(40)));
  const partial = uniqueBy(levels, (level) => level).filter((level) => level.length < keys.length);
  return dice.pick([true, 'rollup', ...(partial.length ? [partial] : [])]);
}

/** Adds derived columns, a fill, a top N, an order, a `having` and totals. */
export function finished(paths: Paths, parts: ReturnType<typeof basics>): Stage {
  const { dice } = paths;
  const { request, keys, time, results } = parts;
  const keyNames = keys.map(({ path }) => path);
  for (let index = 0; index < 2 && dice.chance(time ? 60 : 25); index++) {
    const numbers = results.filter(([, { type }]) => NUMBERS.includes(type));
    results.push([`d${index}`, derivedColumn(paths, numbers, keyNames, !!time)]);
  }
  request.aggregations = specsOf(results);
  const asColumns = (named: [string, Result][]) => [
    ...keys.map((key) => ({ ...key, many: false })),
    ...named.map(([path, { type }]) => ({ path, type, many: false })),
  ];
  const stage = { request, columns: asColumns(results) };
  if (keys.length === 0) return stage;

  const sortable = results.filter(([, { type }]) => COMPARABLE.includes(type));
  const isOfGroup = (spec: any) =>
    !spec.of && !(spec.expression && JSON.stringify(spec).includes('"d0"'));
  const rankable = sortable.filter(([, { spec }]) => isOfGroup(spec)).map(([name]) => name);

  if (time && !request.timeline && dice.chance(55)) request.fill = fill(paths);
  const limit = request.group_by && dice.maybe(45, () => topN(paths, request.group_by, rankable));
  request.limit = limit;
  for (const [, { spec }] of results) {
    const isOfMeasure = rankable.includes(spec.of) && !spec.within;
    if (/share|rank/.test(spec.type) && isOfMeasure && dice.chance(50)) spec.over = 'all';
  }
  if (dice.chance(50)) {
    const indexed = keyNames
      .filter((key) => key !== time?.path || !request.fill)
      .map((key) => `${key}__${dice.pick(rankable)}`);
    const terms = [...keyNames, ...(limit ? rankable : sortable.map(([name]) => name)), ...indexed];
    request.order_by = dice.several(1, 2, terms).map((term) => dice.pick(['', '-']) + term);
  }
  if (dice.chance(25)) {
    const decidesRanking = limit && [limit.by_group].flat().length === keys.length;
    const columns = asColumns(
      sortable.filter(([name]) => !decidesRanking || rankable.includes(name)),
    );
    const tests = dice.list(1, 2, () => comparison(dice.pick(columns), paths));
    request.having = dice.pick([tests[0], not(tests[0]), { type: 'or', data: tests }]);
  }
  request.totals = dice.maybe(25, () => totals(paths, keyNames));
  return stage;
}

export function aggregationRequest(paths: Paths, minKeys = Number(paths.dice.chance(75))): Stage {
  const parts = basics(paths, minKeys);
  // They take the place of others, so that the request is no larger.
  if (paths.dice.chance(30))
    parts.results.splice(2, 2, ...elsewhere(paths, parts.request, measure));
  return finished(paths, parts);
}

/** A request of one stage that combines any features. */
export const aggregationQuestion = (paths: Paths, minKeys?: number) =>
  question(paths, aggregationRequest(paths, minKeys).request);

/** The way from each table to its tickets. */
const TO_TICKETS: Record<string, string> = {
  ticket: '',
  comment: 'ticket.',
  user: 'created_tickets.',
  service: 'tickets.',
  tag: 'tickets.',
  team: 'services.tickets.',
};

/**
 * A key that is kept and an item of a list are reached by links that no entity declares. Here they
 * start from the same row, where one could be taken for the other.
 */
export function keysAndItemsQuestion(paths: Paths): Question {
  const { dice, table } = paths;
  const ofTicket = (path: string) => TO_TICKETS[table] + path;
  const keys = [...foreignKeysOf(table), ...foreignKeysOf('ticket').map(ofTicket)];
  const key = () => dice.pick(keys) + dice.pick(['', '_id', '.pk']);
  const lists = ['meta.codes.each', 'meta.parts.each.qty'].map(ofTicket);
  return question(paths, {
    group_by: dice.shuffled([...dice.several(1, 2, lists), ...dice.list(0, 1, key)]),
    aggregations: { n: { type: 'count' }, keys: { type: 'distinct', field: key() } },
    filters: dice.maybe(40, () => condition(key(), dice.pick(['>', '!=']), dice.int(1, 3))),
  });
}

/** The rows that share a foreign key with the root row, or lie further behind that key. */
const SIBLINGS: Record<string, string[]> = {
  ticket: ['created_by.created_tickets', 'service.tickets', 'assigned_to.team.members'],
  comment: ['ticket.comments', 'author.comments', 'ticket.tags'],
  user: ['manager.reports', 'team.members'],
};
const OF_SIBLINGS = [
  { aggregate: 'count' },
  ...['minimum', 'maximum', 'sum', 'distinct'].map((aggregate) => ({ aggregate, field: 'id' })),
  { aggregate: 'count', filter: condition('id', '>', 3) },
  { aggregate: 'minimum', field: 'id', filter: condition('id', '>', 3) },
];

/** A quantifier over those rows, beside a condition that may or may not need their parent. */
function aboutSiblings(paths: Paths, attribute: string) {
  const { dice } = paths;
  const relations = attribute.split('.');
  const table = relations.reduce((from, name) => RELATIONS[from][name].target, paths.table);
  const inner = filter(paths.inside({ relations, table, many: true }), 1, true);
  const name = { user: 'username', ticket: 'title' }[RELATIONS[paths.table][relations[0]].target];
  const ofParent = condition(`${relations[0]}.${name ?? 'name'}`, dice.pick(['>=', '!=']), 'A');
  const quantifier = {
    type: dice.pick(['some', 'every', 'none']),
    data: { attribute, filter: inner },
  };
  return { type: 'and', data: [ofParent, quantifier] };
}

function plainMeasure(paths: Paths): Result {
  const { dice } = paths;
  const { path: field } = paths.of(
    [...NUMBERS, 'duration'],
    ({ path }) => dice.chance(20) || /^[a-z]+(_[a-z]+)?$/.test(path),
  );
  const type = dice.pick(['sum', 'average', 'minimum', 'maximum', 'count']);
  return { spec: { type, field }, type: 'rounded' };
}

/**
 * What dashboards ask most, and so what the planner has short cuts for: plain measures, keys behind
 * relations, a range of days.
 */
export function plainQuestion(paths: Paths): Question {
  const { dice } = paths;
  const toOne = ({ many }: Path) => !many;
  const aggregations: Record<string, unknown> = { n: { type: 'count' } };
  for (const name of dice.several(0, 2, ['a', 'b'])) aggregations[name] = plainMeasure(paths).spec;
  const keys = dice.list(1, 2, () =>
    paths.of(['text', 'relation', 'integer'], (path) => dice.chance(20) || toOne(path)),
  );
  const manyToMany = { ticket: 'tags.name', comment: 'ticket.tags.name', tag: 'tickets.state' }[
    paths.table
  ];
  if (manyToMany && dice.chance(30)) keys[0] = { path: manyToMany, type: 'text', many: true };
  const period =
    paths.find(['date', 'integer'], ({ path }) => /_at__(date|year)$/.test(path)) ??
    paths.find(['instant', 'date']);
  const related = paths.find(['text'], ({ path, many }) => !many && /^[a-z_]+\.name$/.test(path));
  const filters =
    related && dice.chance(25)
      ? not(comparison(related, paths))
      : dice.maybe(60, () => (period ? comparison(period, paths) : filter(paths, 1)));
  const limit = dice.maybe(60, () => ({ limit: dice.int(1, 2), show_other: dice.chance(70) }));
  // A lone distinct count needs no Dedupe, so its Aggregate meets the repeated rows themselves.
  const lone = dice.maybe(12, () => ({ n: { type: 'distinct', field: 'id' } }));
  const siblings = SIBLINGS[paths.table];
  const peers =
    siblings && dice.maybe(30, () => ({ from: dice.pick(siblings), ...dice.pick(OF_SIBLINGS) }));
  if (peers && dice.chance(50)) {
    aggregations.most = { type: dice.pick(['maximum', 'sum', 'median']), field: 'peers' };
  }
  if (peers && (!aggregations.most || dice.chance(60))) {
    keys[0] = { path: 'peers', type: 'integer', many: false };
    // As in a cohort table, which counts the parents.
    if (dice.chance(50))
      aggregations.parents = { type: 'distinct', field: peers.from.split('.')[0] };
  }
  const sometimes = (value: object) => ({ call: 'if', args: [filter(paths, 1, true), value, 0] });
  const request = {
    ...(peers && { annotations: { peers: dice.chance(25) ? sometimes(peers) : peers } }),
    aggregations: lone ?? aggregations,
    group_by: distinctKeys(keys).map(({ path }) => path),
    filters: siblings && dice.chance(20) ? aboutSiblings(paths, dice.pick(siblings)) : filters,
    limit,
    totals: dice.maybe(25, () => dice.pick([true, 'rollup'])),
  };
  if (dice.chance(20))
    Object.assign(aggregations, specsOf(elsewhere(paths, request, plainMeasure)));
  return question(paths, request);
}
