import { instantNear, POOLS } from './data.js';
import { COMPARABLE, NUMBERS, ORDERED, Paths, type Path, type Type } from './paths.js';
import { searchText } from './search.js';

export const condition = (attribute: string, operator: string, value?: unknown) => ({
  type: 'operator',
  data: { attribute, operator, value },
});
export const not = (data: unknown) => ({ type: 'not', data });

/** A value to compare with, in one of the spellings that the type accepts. */
export function valueFor(type: Type, { dice, world }: Paths): unknown {
  const values: Record<Type, () => unknown> = {
    integer: () => dice.pick([...POOLS.integer, 1, 2, 3, 4, 10, 2024, '2', 2.5, -0.5, 99999999999]),
    relation: () => dice.int(0, 4),
    wide: () => dice.pick([...POOLS.int32, ...POOLS.int64, '99999999999999999999']),
    decimal: () => dice.pick([...POOLS.decimal, 0.1, 0.3, 2, 0.105]),
    double: () => dice.pick([...POOLS.double, '2.5', 1]),
    bin: () => dice.pick([0, 0.1, 0.2, 0.3, -0.7, 1.1]),
    text: () => dice.pick([...world.texts, ...world.texts, 'open', dice.pick(POOLS.text)]) || 'a',
    boolean: () => dice.pick([true, false, true, false, 1, 0, 'TRUE', 'false', '0']),
    date: () => dice.pick([...POOLS.date, world.turn.slice(0, 10), instantNear(dice, world.turn)]),
    duration: () => dice.pick([...POOLS.duration, 'PT1H', 'P1D', 'PT0.1S']),
    instant: () =>
      dice.either(
        () => instantNear(dice, world.turn),
        () => dice.pick(world.data.ticket).created_at,
        () =>
          instantNear(dice, world.turn).slice(0, 10) +
          dice.pick(['', ' 12:00', 'T18:15:00', 'T00:00+05:45']),
        () =>
          dice.pick([
            { func: 'date', kwargs: { year: 2024, month: 4, day: 7 } },
            { func: 'now' },
            '2024-01-01',
          ]),
      ),
    'json text': () => dice.pick(['web', 'Web', 'Échec', 'null', '12', 'a\\b', '"q"']),
    'json number': () => dice.pick([-1, 2.5, 9, 10]),
    'json boolean': () => dice.chance(50),
  };
  return values[type]();
}

export function comparison({ path, type }: Path, paths: Paths) {
  const { dice } = paths;
  const value = () => valueFor(type, paths);
  const equality = () => condition(path, dice.pick(['=', '=', '!=']), value());
  const choices = [
    equality,
    () =>
      condition(
        path,
        dice.pick(['in', 'not_in']),
        dice.list(0, 4, () => (dice.chance(15) ? null : value())),
      ),
    () =>
      dice.pick([
        condition(path, 'is_null', dice.chance(50)),
        condition(path, dice.pick(['=', '!=']), dice.pick([null, ''])),
      ]),
  ];
  if ([...ORDERED, 'json number', 'json text'].includes(type)) {
    const ordering = () => condition(path, dice.pick(['>', '>=', '<', '<=']), value());
    choices.push(ordering, ordering, ordering, () =>
      condition(path, 'between', [value(), value()]),
    );
  }
  return dice.either(...choices);
}

function textSearch(paths: Paths) {
  const { dice, world } = paths;
  const route = paths.columns ? undefined : paths.relation();
  const byLookup = route && ['service', 'tag', 'user'].includes(route.table) && dice.chance(25);
  const path = byLookup
    ? route.relations.join('.')
    : paths.of(['text', 'text', 'json text', 'integer', 'wide']).path;
  const letters = [...dice.pick([...world.texts, '%', '_', '\\', '1', 'E'])];
  const sought = letters.slice(dice.int(0, 1), dice.int(1, 6)).join('');
  const operator = dice.pick([
    '*',
    '*',
    '!',
    'starts_with',
    'ends_with',
    ...(byLookup ? ['>', '<='] : []),
  ]);
  return condition(
    path,
    operator,
    dice.pick([sought, sought.toUpperCase(), sought.toLowerCase()]) || 'a',
  );
}

function twoFields(paths: Paths) {
  const { path, type } = paths.of([...ORDERED, 'boolean']);
  const other = paths.find(NUMBERS.includes(type) ? NUMBERS : [type])?.path ?? path;
  const operators =
    type === 'boolean'
      ? ['=', '!=']
      : ['=', '!=', '>', '<=', ...(type === 'text' ? ['*', 'starts_with'] : [])];
  return condition(path, paths.dice.pick(operators), { field: other });
}

function aboutRelation(paths: Paths) {
  const { dice, world } = paths;
  if (paths.columns) return twoFields(paths);
  const { relations, table } = paths.relation();
  if (table === 'user' && dice.chance(60))
    return condition(relations.join('.'), dice.pick(['me', 'not_me']));
  const model = table[0].toUpperCase() + table.slice(1);
  const inner = new Paths(dice, world, table);
  const { path, type, many } = inner.of(COMPARABLE, (each) => /^[a-z]+$/.test(each.path));
  return comparison({ path: `${relations.join('.')}.${model}___${path}`, type, many }, paths);
}

/** A time counted from a "now" that is close to the data. */
function relativeTime(paths: Paths) {
  const { dice, world } = paths;
  const found = paths.find(['instant', 'date']);
  const unit = dice.pick(['hour', 'day', 'week', 'month', 'quarter']);
  const value = dice.pick([
    { func: 'today' },
    { func: 'ago', kwargs: { [`${unit}s`]: dice.int(0, 2) } },
    { func: 'start_of', kwargs: { unit, offset: dice.int(-1, 1) } },
  ]);
  // Hours away from the clock change: the language does not say which turn of an hour is meant.
  const now = new Date(Date.parse(world.turn) + dice.pick([-6, 6, 30]) * 3_600_000).toISOString();
  return found
    ? { type: 'with', data: { now, filter: condition(found.path, dice.pick(['>=', '<']), value) } }
    : twoFields(paths);
}

/** A comparison with the row where the quantifier, the related value or the query stands. */
function againstOuter(paths: Paths, outer: Paths) {
  const { path, type } = paths.of(['integer', 'text', 'instant', 'relation']);
  const other = outer.find([type], ({ many }) => !many);
  const operators = type === 'relation' ? ['=', '!='] : ['=', '!=', '<', '>='];
  return other
    ? condition(path, paths.dice.pick(operators), { outer: other.path })
    : twoFields(paths);
}

/** A nested query that gives one value of the type, often about the row where it stands. */
export function scalarQuery(paths: Paths, type: Type) {
  const { dice, world } = paths;
  const inner = new Paths(dice, world, dice.pick(['ticket', 'ticket', 'comment', 'user']));
  const field = inner.find([type])?.path;
  const latest = () => [inner.of(['instant', 'integer'], ({ many }) => !many).path];
  const v = dice.either(
    () => ({ type: dice.pick(['minimum', 'maximum']), field }),
    () => ({ type: dice.pick(['first', 'last']), field, ordering: latest() }),
    ...(NUMBERS.includes(type) ? [() => ({ type: 'sum', field })] : []),
    ...(type === 'integer' ? [() => ({ type: dice.pick(['count', 'distinct']), field })] : []),
  );
  const own = dice.list(0, 1, () => filter(inner, 0));
  inner.outer = paths;
  const tied = dice.maybe(60, () =>
    dice.list(1, 2, () => (dice.chance(80) ? againstOuter(inner, paths) : filter(inner, 1))),
  );
  const filters = { type: dice.pick(['and', 'and', 'or']), data: [...own, ...(tied ?? [])] };
  const stages = type === 'integer' ? dice.maybe(25, () => inStages(inner)) : undefined;
  return field && { query: { resource: inner.table, aggregations: { v }, filters, ...stages } };
}

/** A whole number about the groups of a first stage, which may have empty buckets. */
function inStages(paths: Paths) {
  const { dice, world, table } = paths;
  const ends = [instantNear(dice, world.turn), instantNear(dice, world.turn)];
  const [from, to] = ends.map((end) => end.slice(0, 10)).sort();
  const byKey = { group_by: paths.of(['text', 'relation']).path, limit: dice.maybe(30, () => 2) };
  const byTime = [
    { group_by: 'created_at__trunc__month', fill: true },
    { timeline: { unit: 'day', from, to, at: 'created_at' } },
  ];
  const v = { type: dice.pick(['count', 'distinct', 'minimum', 'maximum']), field: 'n' };
  return {
    ...dice.pick([byKey, ...(table === 'user' ? [] : byTime)]),
    aggregations: { n: { type: 'count' } },
    then: { aggregations: { v } },
  };
}

/** A comparison with a nested query: with its one value, or with the values of its key. */
function againstQuery(paths: Paths) {
  const { dice, world } = paths;
  const { path, type } = paths.of(['integer', 'decimal', 'text', 'instant', 'relation']);
  const value = type !== 'relation' && dice.chance(65) && scalarQuery(paths, type);
  if (value) return condition(path, dice.pick(['=', '!=', '>', '<=']), value);

  const inner = new Paths(dice, world, dice.pick(['ticket', 'comment']));
  const query = {
    resource: inner.table,
    aggregations: { n: { type: 'count' } },
    group_by: inner.find([type])?.path,
    filters: dice.maybe(40, () => filter(inner, 0)),
    having: dice.maybe(30, () => condition('n', '>', 1)),
    limit: dice.maybe(40, () => dice.int(1, 2)),
  };
  return query.group_by
    ? condition(path, dice.pick(['in', 'not_in']), { query })
    : twoFields(paths);
}

/** A quantifier over the objects in a JSON list. */
function overItems(paths: Paths) {
  const { dice } = paths;
  const key = dice.pick([
    { path: 'name', type: 'json text', many: false },
    { path: 'qty', type: 'json number', many: false },
  ]);
  const data = { attribute: 'meta.parts', filter: comparison(key, paths) };
  return { type: dice.pick(['some', 'every', 'none']), data };
}

/** Blank text would be no condition, which not every place takes. */
function search(paths: Paths) {
  const text = searchText(paths);
  return { type: 'search', data: /[^\s,"]/.test(text) ? text : 'a' };
}

function leaf(paths: Paths): unknown {
  const { dice } = paths;
  if (paths.outer && dice.chance(30)) return againstOuter(paths, paths.outer);
  if (dice.chance(6)) return againstQuery(paths);
  if (!paths.columns && dice.chance(5)) return search(paths);
  if (paths.table === 'ticket' && dice.chance(3)) return overItems(paths);
  const labels = dice.maybe(4, () => paths.find(['json list']));
  if (labels) {
    const operator = dice.pick(['has', 'has_any', 'has_all']);
    return condition(
      labels.path,
      operator,
      operator === 'has' ? dice.pick(['a', 1]) : dice.several(1, 2, ['a', 'b', 1, '1']),
    );
  }
  if (dice.chance(35))
    return dice.pick([textSearch, textSearch, twoFields, aboutRelation, relativeTime])(paths);
  return comparison(paths.of([...COMPARABLE, 'json text', 'json number', 'json boolean']), paths);
}

/** A tree with at least one condition. A quantifier sets `nested`, and holds no further one. */
export function filter(paths: Paths, depth = 2, nested = false): any {
  const { dice } = paths;
  if (depth === 0 || dice.chance(35)) return leaf(paths);
  if (dice.chance(20)) return not(filter(paths, depth - 1, nested));
  if (!nested && !paths.columns && dice.chance(30)) {
    const route = paths.relation();
    const inner = dice.maybe(80, () => filter(paths.inside(route), depth - 1, true));
    return {
      type: dice.pick(inner ? ['some', 'every', 'none'] : ['some', 'none']),
      data: { attribute: route.relations.join('.'), filter: inner },
    };
  }
  const data = dice.list(2, 3, () => filter(paths, depth - 1, nested));
  if (dice.chance(5))
    data.push(dice.pick([{ type: 'or', data: [] }, not({ type: 'and', data: [] })]));
  return { type: dice.pick(['and', 'or', 'or']), data };
}
