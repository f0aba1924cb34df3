// What OpenAPI says about one resource's routes: its fields, measures and row, and who gets in.
import {
  type JsonSchema,
  type Label,
  type RelatedDescription,
  schemas,
  type Typed,
} from '@lib/core';
import { linkedPageOf } from './operations.js';

const { anyOf, listOf, mapOf, object, oneOfTexts, ref, TEXT } = schemas;

export interface Facts {
  /** Absent if what there is to see depends on the user. */
  readonly description?: RelatedDescription;
  readonly needsUser: boolean;
  /** Classes and instances. */
  readonly guards: readonly object[];
}

/** Each scheme by its name, with its scopes. A request must meet all of them. */
type Requirement = Record<string, string[]>;

const VALUES: Record<NonNullable<Typed['shown']>, JsonSchema> = {
  integer: { type: 'integer' },
  decimal: { type: 'number' },
  float: { type: 'number' },
  digits: TEXT,
  text: TEXT,
  enum: TEXT,
  uuid: { ...TEXT, format: 'uuid' },
  boolean: { type: 'boolean' },
  date: { ...TEXT, format: 'date' },
  instant: { ...TEXT, format: 'date-time' },
  time: TEXT,
  duration: { ...TEXT, format: 'duration' },
  array: listOf({}),
  json: {},
  unknown: {},
};

function valueOf(
  { type = 'json', shown, members, items }: Partial<Typed>,
  nullable = false,
): JsonSchema {
  const listed = members?.length && {
    type: typeof members[0],
    enum: nullable ? [...members, null] : members,
  };
  const schema: JsonSchema = items
    ? listOf(valueOf({ type: items, shown, members }))
    : (!shown && listed) || VALUES[shown ?? type];
  return nullable && schema.type ? { ...schema, type: [schema.type, 'null'] } : schema;
}

const labelled = (schema: JsonSchema, { label, description }: Label): JsonSchema => ({
  ...schema,
  title: label,
  description,
});

/**
 * Such as `ticket.Row`. No class of the application's has a dot in its name, and OpenAPI takes only
 * ASCII in one.
 */
const nameOf = ({ name }: RelatedDescription, general: string): string =>
  `${name.replace(/[^\w-]/gu, (letter) => `.${letter.codePointAt(0)}.`)}.${general}`;

/** `select` chooses the keys of a row, so each is optional, and there may be others. */
function rowOf(resource: RelatedDescription): JsonSchema {
  const isListed = ({ uses }: { uses: string[] }): boolean => uses.includes('list');
  const fields = resource.fields
    .filter(isListed)
    .map((field) => [field.name, labelled(valueOf(field, field.nullable), field)] as const);
  const relations = resource.relations.filter(isListed).map((relation) => {
    const included = mapOf({});
    const schema = relation.many ? listOf(included) : anyOf(valueOf(relation, true), included);
    return [relation.name, labelled(schema, relation)] as const;
  });
  const row = object({}, Object.fromEntries([...fields, ...relations]));
  return { ...row, additionalProperties: true, description: resource.description };
}

/** The schemas of one resource, by name. Those that narrow a general one end in that one's name. */
export function schemasOf(resource: RelatedDescription): Record<string, JsonSchema> {
  const { fields, relations, measures = [], rows } = resource;
  const own = (general: string): JsonSchema => ref(nameOf(resource, general));
  const narrowed = (general: string, properties: Record<string, JsonSchema>): JsonSchema => ({
    allOf: [ref(general), object({}, properties)],
  });
  const namesOf = (members: { name: string }[]): JsonSchema =>
    members.length ? oneOfTexts(...members.map(({ name }) => name)) : TEXT;
  const paths = anyOf(listOf(anyOf(own('Field'), TEXT)), TEXT);
  const results = measures.map((one) => [one.name, labelled(valueOf(one, true), one)] as const);
  const group = { ...object({}, Object.fromEntries(results)), additionalProperties: true };

  const all = {
    Field: { ...namesOf([...fields, ...relations]), description: 'A path starts with one.' },
    ...(measures.length && { Measure: namesOf(measures) }),
    AggregationRequest: narrowed('AggregationRequest', {
      group_by: paths,
      ...(measures.length && { aggregations: anyOf(listOf(own('Measure')), mapOf({})) }),
    }),
    ...(measures.length && {
      Group: { ...group, description: 'Its keys, and the results by the names that were asked.' },
      AggregationAnswer: schemas.aggregationAnswerOf(own('Group')),
    }),
    ...(rows && {
      Row: rowOf(resource),
      RowsRequest: narrowed('RowsRequest', { select: paths }),
      RowsAnswer: schemas.rowsAnswerOf(own('Row')),
      OneRow: own('Row'),
      LinkedRows: linkedPageOf(own('Row')),
    }),
  };
  return Object.fromEntries(
    Object.entries(all).map(([general, schema]) => [nameOf(resource, general), schema]),
  );
}

/** Makes an operation refer to the resource's own schemas, where it has them. */
export function narrow<T>(operation: T, resource: RelatedDescription, own: object): T {
  return JSON.parse(JSON.stringify(operation), (key, value: unknown) => {
    const name = key === '$ref' && nameOf(resource, (value as string).replace('#/$defs/', ''));
    return name && name in own ? ref(name).$ref : value;
  }) as T;
}

/**
 * Only the application knows what its document calls a scheme. It says so on a guard's class, as
 * with `@ApiBearerAuth()`. A request passes all guards, and each in one of its ways.
 */
export function securityOf({ guards }: Facts): Requirement[] | undefined {
  const marks = guards.flatMap((guard) => {
    const type = typeof guard === 'function' ? guard : guard.constructor;
    const ways = Reflect.getMetadata('swagger/apiSecurity', type) as Requirement[] | undefined;
    return ways ? [ways] : [];
  });
  if (!marks.length) return undefined;
  return marks.reduce((sofar, ways) => sofar.flatMap((one) => ways.map((way) => both(one, way))));
}

function both(one: Requirement, other: Requirement): Requirement {
  const names = Object.keys({ ...one, ...other });
  return Object.fromEntries(
    names.map((name) => [name, [...(one[name] ?? []), ...(other[name] ?? [])]]),
  );
}
