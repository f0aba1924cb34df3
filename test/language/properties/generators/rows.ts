import type { Question } from '../evaluator/index.js';
import { foreignKeysOf, RELATIONS } from '../evaluator/tables.js';
import { annotations } from './expressions.js';
import { comparison, condition, filter, not } from './filters.js';
import { risk } from './hidden.js';
import { COMPARABLE, Paths, type Path } from './paths.js';
import { question } from './questions.js';
import { searchText, typed } from './search.js';

const KEYS = [...COMPARABLE, 'json text', 'json number', 'json boolean'];

/** What the root rows and included rows have in common. */
function shape(paths: Paths, depth: number): any {
  const { dice, world, table } = paths;
  const single = (): string => paths.of(KEYS, ({ many }) => !many).path;
  const names = depth < 3 ? dice.several(0, 2, Object.keys(RELATIONS[table])) : [];
  const includes = names.map((name) => {
    const related = new Paths(dice, world, RELATIONS[table][name].target);
    const limit = dice.maybe(50, () => dice.int(1, 3));
    const offset = RELATIONS[table][name].many ? dice.maybe(30, () => dice.int(0, 2)) : undefined;
    return [name, { ...shape(related, depth + 1), limit, offset }];
  });
  return {
    select: [dice.chance(15) ? '*' : 'id', ...dice.list(0, 3, single)],
    order_by: dice.list(0, 2, () => dice.pick(['', '-']) + single()),
    filters: dice.maybe(35, () => filter(paths)),
    include: Object.fromEntries(includes),
  };
}

interface Facet extends Path {
  label?: string;
  /** Other ways to write the path. */
  spellings?: string[];
}

/** Any path, a relation with a label from its row, or the items of a list. */
function facet(paths: Paths): Facet {
  const { dice, world, table } = paths;
  if (table === 'ticket' && dice.chance(10))
    return { path: 'meta.codes.each', type: 'json text', many: true };
  if (dice.chance(70)) return paths.of(COMPARABLE);

  const { relations, table: target, many } = paths.relation();
  const way = relations.join('.');
  const holdsKey = /(service|team|assigned_to|created_by|author|manager|ticket)$/.test(way);
  const spellings = [way, `${way}.id`, `${way}__pk`, ...(holdsKey ? [`${way}_id`] : [])];
  const label = new Paths(dice, world, target).of(COMPARABLE, (each) => !each.many).path;
  return {
    path: dice.pick(spellings),
    type: 'relation',
    many,
    spellings,
    label: dice.maybe(70, () => `${way}.${label}`),
  };
}

/** The choices made in a facet, which it drops, unless they come with a condition on more. */
function choices(chosen: Facet, paths: Paths): unknown {
  const { dice } = paths;
  const one = () =>
    chosen.path === 'meta.codes.each' && dice.chance(60)
      ? condition('meta.codes', dice.pick(['has_any', 'has_all']), ['x', 'y'])
      : comparison({ ...chosen, path: dice.pick(chosen.spellings ?? [chosen.path]) }, paths);
  const group = (type: string, other: unknown) => ({ type, data: [one(), other] });
  return dice.either(
    one,
    one,
    () => not(one()),
    () => group('or', dice.pick([one(), not(one()), group('and', one())])),
    () => group('or', filter(paths, 0)),
    () => group('and', dice.pick([filter(paths, 0), group('and', filter(paths, 0))])),
  );
}

export function rowsQuestion(paths: Paths): Question {
  const { dice } = paths;
  const annotated = dice.maybe(30, () => annotations(paths));
  const request = shape(paths, 1);
  const facets = dice.list(0, 4, () => facet(paths));
  const chosen = facets.filter(() => dice.chance(40)).map((each) => choices(each, paths));
  const settings = facets.map(({ path, type, label }) => {
    const search = type === 'text' ? dice.maybe(30, () => typed(paths)) : undefined;
    return [path, { label, search, limit: dice.maybe(20, () => 2) }];
  });
  return question(paths, {
    ...request,
    annotations: annotated,
    filters: { type: 'and', data: [request.filters ?? [], ...chosen].flat() },
    search: dice.maybe(15, () => searchText(paths)),
    facets: Object.fromEntries(settings),
    count: dice.chance(60),
    page: { size: dice.int(1, 8) },
  });
}

/** A question about one row, which may be hidden or not exist. */
export function oneRowQuestion(paths: Paths): Question {
  const { dice, world, table } = paths;
  const { select, include } = shape(paths, 1);
  const key = dice.int(1, world.data[table].length + 1);
  return question(paths, { key, select: dice.maybe(80, () => select), include });
}

/** A page without includes, sorted first by a foreign key, which is indexed and may be null. */
export function plainRowsQuestion(paths: Paths): Question {
  const { dice, table } = paths;
  const asked = rowsQuestion(paths);
  const { request } = asked;
  request.include = {};
  request.page.size += 3;
  for (const key of dice.shuffled(foreignKeysOf(table)).slice(0, 1)) {
    request.order_by.unshift(dice.pick(['', '-']) + key);
    const tests = [condition(key, dice.pick(['>', '=', '!=']), 2), condition(key, 'is_null', true)];
    if (dice.chance(40)) request.filters.data.push({ type: 'or', data: dice.several(1, 2, tests) });
  }
  return asked;
}

/** A request with a value that cannot be computed for a poisoned row, wherever it can stand. */
export function riskyRowsQuestion(paths: Paths): Question {
  const { dice } = paths;
  const asked = rowsQuestion(paths);
  const { request } = asked;
  request.annotations = { ...request.annotations, risk: risk(paths) };
  if (dice.chance(50)) request.select.push('risk');
  if (dice.chance(50)) request.order_by.unshift(dice.pick(['risk', '-risk']));
  if (dice.chance(50)) request.facets.risk = { search: dice.maybe(50, () => '1') };
  if (dice.chance(30)) request.facets.id = { label: 'risk' };
  if (dice.chance(50)) request.filters.data.push(condition('risk', '>', 2));
  return asked;
}
