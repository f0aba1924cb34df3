import { ignoreRefusal, membersOf, type Catalog } from './catalog.js';
import {
  emptyGroup,
  isSelection,
  type Exploration,
  type FieldRef,
  type Measure,
} from './exploration.js';
import type { Schema } from './schema.js';

const RESOURCES_COMPARED = 20;
const ID = /(^id|_id|Id)$/;
const CATEGORY = /(state|status|type|kind|category|priority|role|region|country|tier)$/i;

/** The resource with the most fields, which is usually the one that the application is about. */
export async function mainResource(catalog: Catalog): Promise<string> {
  const names = catalog.resources.slice(0, RESOURCES_COMPARED);
  await Promise.all(names.map((name) => catalog.load(name).catch(ignoreRefusal)));
  const size = (name: string) => membersOf(catalog.get(name)).length;
  return names.toSorted((a, b) => size(b) - size(a))[0];
}

/** Rows per month and category, as far as the resource has either. */
export function firstExploration(schema: Schema, timezone: string): Exploration {
  const date = mainDate(schema);
  const months = date ? [{ path: date, suffix: 'trunc__month' }] : [];
  return {
    version: 3,
    resource: schema.resource,
    view: 'chart',
    measures: [{ type: 'count', path: '' }],
    keys: [...months, ...categories(schema).slice(0, 1)],
    filter: emptyGroup(),
    top: 8,
    showOther: true,
    timezone,
    listing: { page: 1 },
  };
}

export function mainDate({ dateFields, description }: Schema): string | undefined {
  const dates = description.fields.filter(({ name }) => dateFields.includes(name));
  const best =
    dates.find(({ name }) => /creat/i.test(name)) ?? dates.find((date) => !date.nullable);
  return best?.name;
}

/** The fields that are likely to have few values. */
export function fewValued({ description: { fields } }: Schema) {
  return [
    ...new Set([
      ...fields.filter(({ type }) => type === 'enum'),
      ...fields.filter(({ name, type }) => CATEGORY.test(name) && type !== 'json'),
      ...fields.filter(({ type }) => type === 'boolean'),
    ]),
  ];
}

/** What the rows can be grouped by, those likely to have few values first. */
export function categories(schema: Schema): FieldRef[] {
  const { fields, relations } = schema.description;
  const ranked = [
    ...fewValued(schema),
    ...relations.filter(({ many, type }) => !many && type),
    ...fields.filter(({ type }) => type === 'text'),
  ];
  return [...new Set(ranked)]
    .filter(({ uses }) => uses.includes('group'))
    .map(({ name }) => ({ path: name }));
}

/** The first category that the exploration is not grouped by, and has not drilled through. */
export function unusedCategory(schema: Schema, { keys, filter }: Exploration) {
  const used = [...keys, ...filter.items.filter(isSelection)].map(
    ({ path }) => path?.split('.')[0],
  );
  return categories(schema).find(({ path }) => !used.includes(path));
}

/** A named measure or the average of an amount that is not shown yet, or else a count. */
export function unusedMeasure({ description }: Schema, { measures: used }: Exploration): Measure {
  const named = description.measures?.find(({ name }) => !used.some(({ type }) => type === name));
  if (named) return { type: named.name, path: '' };
  const amount = description.fields.find(
    ({ name, type, measures }) =>
      measures.includes('average') &&
      type !== 'json' &&
      !ID.test(name) &&
      !used.some(({ path }) => path === name),
  );
  return amount ? { type: 'average', path: amount.name } : { type: 'count', path: '' };
}
