// Turns the server's descriptions into TypeScript. For a tag, it gives:
//
//   export interface TagRow { id: number; name: string }
//   export interface TagFields extends Described<number, TagRow> {
//     id: number; name: StringOf<'text'>; tickets: TicketFields[];
//   }
//   export declare const tag: Resource<RootOf<TagFields, TagOptions>, TagOptions>;
import {
  addedTo,
  type FieldType,
  type Label,
  type RelatedDescription,
  type RelationDescription,
  type ResourceDescription,
  summaryOf,
  type Typed,
} from '@lib/core';
import type { Names } from './names.js';

interface Spelling {
  /** The type of a value in an answer. */
  readonly json: string;
  /** The type that tells the client which operators, parts and measures the field takes. */
  readonly field: string;
  /** What the client's types call that. */
  readonly kind: string;
}

const same = (type: string, kind = type): Spelling => ({ json: type, field: type, kind });
const stringOf = (kind: string): Spelling => ({
  json: 'string',
  field: `StringOf<'${kind}'>`,
  kind,
});

const SPELLINGS: Record<FieldType | NonNullable<Typed['shown']>, Spelling> = {
  integer: same('number'),
  decimal: same('number'),
  float: same('number'),
  digits: stringOf('digits'),
  text: stringOf('text'),
  uuid: stringOf('uuid'),
  date: stringOf('date'),
  time: stringOf('time'),
  enum: same('string', 'enum'),
  boolean: same('boolean'),
  instant: { json: 'string', field: 'Date', kind: 'instant' },
  duration: same('Duration', 'duration'),
  array: same('unknown[]', 'array'),
  json: same('unknown'),
  unknown: same('unknown'),
};

const IMPORTS = `import type { Resource, RootOf } from './client.js';
import type { Described, Duration, Money, OperatorFor, StringOf } from './client.js';

export * from './client.js';
`;

function spell({ type = 'json', shown, members, items }: Partial<Typed>): Spelling {
  if (items) return same(`(${spell({ type: items, shown, members }).json})[]`, 'array');
  if (!members?.length || shown) return SPELLINGS[shown ?? type] ?? SPELLINGS.unknown;
  const kind = typeof members[0] === 'number' ? 'number' : 'enum';
  return same(union(members), kind);
}

const union = (values: Iterable<unknown>): string =>
  Array.from(values, (value) => JSON.stringify(value)).join(' | ');

const marked = (type: string, { money }: Typed): string =>
  money && type !== 'unknown' ? `Money<${type}>` : type;

const orNull = (type: string, nullable: boolean): string =>
  nullable && type !== 'unknown' ? `${type} | null` : type;

/** Whatever the text holds, it cannot end the comment. */
function comment(label: Label, indent = ''): string {
  const text = summaryOf(label);
  return text && `${indent}/** ${text.replaceAll('*/', '*\\/')} */\n`;
}

function property(member: Label & { name: string }, type: string, indent = '  '): string {
  const key = /^[a-z_]\w*$/i.test(member.name) ? member.name : JSON.stringify(member.name);
  return `${comment(member, indent)}${indent}${key}: ${type};\n`;
}

const interfaceOf = (head: string, members: string[]): string =>
  `export interface ${head} {\n${members.join('')}}\n`;

/** A relation's key is null wherever its row is deleted or out of scope. */
function rowOf({ name, fields, relations, row }: RelatedDescription, names: Names): string {
  const columns = [...fields, ...relations.map((one) => ({ ...one, nullable: true }))]
    .filter((column) => row.includes(column.name))
    .map((column) => property(column, orNull(spell(column).json, column.nullable)));
  return interfaceOf(names.typeOf(name, 'Row'), columns);
}

function fieldsOf(resource: RelatedDescription, names: Names, known: ReadonlySet<string>): string {
  const { name, fields, relations } = resource;
  const targetOf = (relation: RelationDescription): string =>
    relation.resource !== undefined && known.has(relation.resource)
      ? names.typeOf(relation.resource, 'Fields')
      : `Described<${spell(relation).json}, never>`;
  const properties = [
    ...fields.map((field) =>
      property(field, orNull(marked(spell(field).field, field), field.nullable)),
    ),
    ...relations.map((one) => property(one, targetOf(one) + (one.many ? '[]' : ' | null'))),
  ];
  const key = [...fields, ...relations].find((one) => one.name === resource.key);
  const base = `Described<${spell(key ?? {}).json}, ${names.typeOf(name, 'Row')}>`;
  return interfaceOf(`${names.typeOf(name, 'Fields')} extends ${base}`, properties);
}

/** What all resources share: the application's own operators and types of measure, and `more`. */
function extensionsOf(resources: readonly RelatedDescription[], more: string): string {
  const operators = new Map<string, Set<string>>();
  const aggregations = new Set<string>();
  for (const member of resources.flatMap(({ fields, relations }) => [...fields, ...relations])) {
    const kind = 'many' in member ? (member.many ? 'many' : 'one') : spell(member).kind;
    for (const name of addedTo(member, 'operators')) {
      operators.set(name, (operators.get(name) ?? new Set<string>()).add(kind));
    }
    for (const name of addedTo(member, 'measures')) aggregations.add(name);
  }
  return interfaceOf('Extensions', [
    mapOf('operators', [...operators], ([name, kinds]) => [
      { name },
      `OperatorFor<${union(kinds)}>`,
    ]),
    mapOf('aggregations', [...aggregations], (name) => [{ name }, 'unknown']),
    more,
  ]);
}

/** A measure may name any resource that has an endpoint. */
const measurableOf = (resources: readonly ResourceDescription[], names: Names): string =>
  mapOf('resources', resources, ({ name }) => [
    { name },
    `{ entity: ${names.typeOf(name, 'Fields')} } & ${names.typeOf(name, 'Options')}`,
  ]);

function mapOf<Item>(
  name: string,
  items: readonly Item[],
  entryOf: (item: Item) => [member: Label & { name: string }, type: string],
): string {
  const entries = items.map((item) => property(...entryOf(item), '    '));
  return items.length ? `  ${name}: {\n${entries.join('')}  };\n` : '';
}

function builderOf(resource: ResourceDescription, names: Names): string {
  const { name, measures = [], rows } = resource;
  const options = names.typeOf(name, 'Options');
  const named = mapOf('measures', measures, (measure) => [
    measure,
    marked(spell(measure).json, measure),
  ]);
  const builder = `Resource<RootOf<${names.typeOf(name, 'Fields')}, ${options}>, ${options}>`;
  const type = rows ? builder : `Omit<${builder}, 'rows' | 'row'>`;
  const constant = `export declare const ${names.constantOf(name)}: ${type};\n`;
  const percents = union(measures.filter((one) => one.percent).map((one) => one.name));
  const declared = interfaceOf(`${options} extends Extensions`, [
    named,
    percents && `  percents: ${percents};\n`,
    resource.exact_numbers_as_strings ? '  exactNumbersAsStrings: true;\n' : '',
  ]);
  return `${declared}\n${comment(resource)}${constant}`;
}

/** The text of `index.d.ts`. */
export function declarationsOf(resources: readonly ResourceDescription[], names: Names): string {
  // A resource without an endpoint comes with each one that leads to it.
  const byName = new Map<string, RelatedDescription>(
    [...resources.flatMap(({ related }) => related), ...resources].map((one) => [one.name, one]),
  );
  const known = new Set(byName.keys());
  const all = [...byName.values()];
  return [
    IMPORTS,
    ...resources.map((resource) => builderOf(resource, names)),
    extensionsOf(all, measurableOf(resources, names)),
    ...all.flatMap((one) => [
      comment(one) + rowOf(one, names),
      comment(one) + fieldsOf(one, names, known),
    ]),
  ].join('\n');
}
