import { ignoreRefusal, membersOf, type Catalog, type Description } from './catalog.js';
import { emptyGroup, type Exploration, type FieldRef, type Measure } from './exploration.js';

const RESOURCES_COMPARED = 20;
const ID = /(^id|_id|Id)$/;

/** The resource with the most fields, which is usually the one that the application is about. */
export async function mainResource(catalog: Catalog): Promise<string> {
  const names = catalog.resources.slice(0, RESOURCES_COMPARED);
  await Promise.all(names.map((name) => catalog.load(name).catch(ignoreRefusal)));
  const size = (name: string) => membersOf(catalog.get(name)).length;
  return names.toSorted((a, b) => size(b) - size(a))[0];
}

/** Rows per month and category, as far as the resource has either. */
export function firstExploration(resource: Description, timezone: string): Exploration {
  const keys = [timeKey(resource), categories(resource).at(0)].filter((key) => key !== undefined);
  const measures = [{ type: 'count', path: '' }];
  return {
    resource: resource.name,
    measures,
    keys,
    filter: emptyGroup(),
    top: 8,
    showOther: true,
    timezone,
    trail: [],
  };
}

function timeKey({ fields }: Description): FieldRef | undefined {
  const dates = fields.filter(
    ({ type, uses }) => (type === 'instant' || type === 'date') && uses.includes('group'),
  );
  const best =
    dates.find(({ name }) => /creat/i.test(name)) ?? dates.find(({ nullable }) => !nullable);
  return best && { path: best.name, suffix: 'trunc__month' };
}

/** What the rows can be grouped by, those likely to have few values first. */
export function categories({ fields, relations }: Description): FieldRef[] {
  const ranked = [
    ...fields.filter(({ type }) => type === 'enum'),
    ...fields.filter(({ name }) =>
      /(state|status|type|kind|category|priority|role|region|country|tier)$/i.test(name),
    ),
    ...fields.filter(({ type }) => type === 'boolean'),
    ...relations.filter(({ many, type }) => !many && type),
    ...fields.filter(({ type }) => type === 'text'),
  ];
  return [...new Set(ranked)]
    .filter(({ uses }) => uses.includes('group'))
    .map(({ name }) => ({ path: name }));
}

/** The first category that the exploration is not grouped by, and has not drilled through. */
export function unusedCategory(
  resource: Description,
  { keys, trail }: Exploration,
): FieldRef | undefined {
  const used = [...keys, ...trail.flatMap(({ before }) => before.keys)].map(
    ({ path }) => path.split('.')[0],
  );
  return categories(resource).find(({ path }) => !used.includes(path));
}

/** The average of the first amount that is not measured yet, or else the number of rows. */
export function unusedMeasure({ fields }: Description, { measures: used }: Exploration): Measure {
  const amount = fields.find(
    ({ name, type, measures }) =>
      measures.includes('average') &&
      type !== 'json' &&
      !ID.test(name) &&
      !used.some(({ path }) => path === name),
  );
  return amount ? { type: 'average', path: amount.name } : { type: 'count', path: '' };
}
