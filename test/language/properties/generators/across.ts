// Measures on another resource, and the `paths` by which it reads the request's keys and filters.
import { RELATIONS } from '../evaluator/tables.js';
import type { Result } from './measures.js';
import { fieldsOf, Paths, type Route } from './paths.js';

const TABLES = ['ticket', 'ticket', 'comment', 'comment', 'user', 'service', 'tag', 'team'];

/** The ways from a table that cross at most one to-many relation before their last step. */
function routesFrom(table: string): Route[] {
  const routes: Route[] = [{ relations: [], table, many: false }];
  for (const from of routes) {
    if (from.relations.length === 2) continue;
    for (const [name, { target, many }] of Object.entries(RELATIONS[from.table])) {
      if (many && from.many) continue;
      routes.push({ relations: [...from.relations, name], table: target, many: many || from.many });
    }
  }
  return routes;
}

/** A table's fields and relations, each with a text that is the same for those of one type. */
function namesOf({ world }: Paths, table: string): Record<string, string> {
  const relations = Object.entries(RELATIONS[table]).map(([name, { target, many }]) => [
    name,
    `${many ? 'many' : 'one'} ${target}`,
  ]);
  return { ...fieldsOf(table, world), ...Object.fromEntries(relations) };
}

/**
 * How `resource` reads what the request names, if it can. A name stands for anything of its type,
 * or if `isFaithful`, for the same field of a related row.
 */
export function pathsFor(resource: string, request: any, paths: Paths, isFaithful: boolean) {
  const { dice, table } = paths;
  const { annotations, filters, group_by, timeline } = request;
  const shared = JSON.stringify([annotations, filters, group_by, timeline?.at]);
  const routes = routesFrom(resource);

  /** The paths that can stand for the name, without a to-many relation on the way if possible. */
  function choices(name: string, owner: string, needsOne: boolean): string[] {
    const type = namesOf(paths, owner)[name];
    const along = (route: Route) =>
      Object.entries(namesOf(paths, route.table))
        .filter(([other, kind]) =>
          isFaithful ? route.table === owner && other === name : kind === type,
        )
        .map(([other]) => [...route.relations, other].join('.'));
    const single = routes.filter(({ many }) => !many).flatMap(along);
    if (single.includes(name) && dice.chance(60)) return [name];
    return needsOne || (single.length > 0 && dice.chance(90)) ? single : routes.flatMap(along);
  }

  const mapping: Record<string, string> = {};
  for (const name of Object.keys(namesOf(paths, table))) {
    if (!new RegExp(`"${name}("|\\.|__|_id)`).test(shared)) continue;
    const needsOne = name === timeline?.at || shared.includes(`"outer":"${name}`);
    const found = choices(name, table, needsOne);
    if (found.length === 0) return undefined;
    const path = dice.pick(found);
    if (path !== name) mapping[name] = path;

    // A longer beginning wins over the relation's own. A quantifier must have its relation whole.
    if (/"(some|every|none|from)"|___/.test(shared)) continue;
    const next = new RegExp(`"${name}(?:\\.|__)([a-z]+(?:_[a-z]+)?)`).exec(shared)?.[1] ?? '';
    const target = RELATIONS[table][name]?.target;
    if (target && next !== 'id' && namesOf(paths, target)[next] && dice.chance(25)) {
      const longer = choices(next, target, true);
      if (longer.length > 0) mapping[`${name}.${next}`] = dice.pick(longer);
    }
  }
  return mapping;
}

/** One or two measures that `make` gives for another resource, named `r0` and `r1`. */
export function elsewhere(
  paths: Paths,
  request: any,
  make: (paths: Paths) => Result,
): [string, Result][] {
  const { dice, world } = paths;
  if (paths.columns) return [];
  const tables = request.timeline ? ['ticket', 'comment'] : TABLES;
  let source: { resource: string; paths?: object } | undefined;

  return dice
    .list(1, 2, (index) => index)
    .flatMap((index): [string, Result][] => {
      if (!source || dice.chance(50)) {
        const resource = dice.pick(tables);
        const mapping = pathsFor(resource, request, paths, dice.chance(40));
        if (!mapping) return [];
        source = { resource, paths: Object.keys(mapping).length > 0 ? mapping : undefined };
      }
      const { spec, type } = make(new Paths(dice, world, source.resource));
      return [[`r${index}`, { spec: { ...spec, ...source }, type }]];
    });
}
