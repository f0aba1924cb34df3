import type { Question } from '../evaluator/index.js';
import { RELATIONS } from '../evaluator/tables.js';
import { annotations } from './expressions.js';
import { comparison, condition, filter } from './filters.js';
import { riskyQuestion } from './hidden.js';
import { COMPARABLE, Paths } from './paths.js';
import { question } from './questions.js';
import { foreignKeysOf } from './resources.js';

const KEYS = [...COMPARABLE, 'json text', 'json number', 'json boolean'];

/** What the root rows and included rows have in common. */
function shape(paths: Paths, depth: number): any {
  const { dice, world, table } = paths;
  const single = (): string => paths.of(KEYS, ({ many }) => !many).path;
  const names = depth < 3 ? dice.several(0, 2, Object.keys(RELATIONS[table])) : [];
  const includes = names.map((name) => {
    const related = new Paths(dice, world, RELATIONS[table][name].target);
    return [name, { ...shape(related, depth + 1), limit: dice.maybe(50, () => dice.int(1, 3)) }];
  });
  return {
    select: ['id', ...dice.list(0, 3, single)],
    order_by: dice.list(0, 2, () => dice.pick(['', '-']) + single()),
    filters: dice.maybe(35, () => filter(paths)),
    include: Object.fromEntries(includes),
  };
}

export function rowsQuestion(paths: Paths): Question {
  const { dice } = paths;
  const annotated = dice.maybe(30, () => annotations(paths));
  const request = shape(paths, 1);
  const facets = dice.list(0, 4, () => paths.of(COMPARABLE));
  const onFacets = facets.filter(() => dice.chance(40)).map((path) => comparison(path, paths));
  const limited = facets.map(({ path }) => [path, { limit: dice.maybe(20, () => 2) }]);
  return question(paths, {
    ...request,
    annotations: annotated,
    filters: { type: 'and', data: [request.filters ?? [], ...onFacets].flat() },
    facets: Object.fromEntries(limited),
    count: dice.chance(60),
    page: { size: dice.int(1, 8) },
  });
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
  const { risk } = riskyQuestion(new Paths(dice, paths.world, paths.table)).request.annotations;
  request.annotations = { ...request.annotations, risk };
  if (dice.chance(50)) request.select.push('risk');
  if (dice.chance(50)) request.order_by.unshift(dice.pick(['risk', '-risk']));
  if (dice.chance(50)) request.facets.risk = { search: dice.maybe(50, () => '1') };
  const test = { type: 'operator', data: { attribute: 'risk', operator: '>', value: 2 } };
  if (dice.chance(50)) request.filters.data.push(test);
  return asked;
}
