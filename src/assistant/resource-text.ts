// A resource's description for a model: a line for each field, and nothing that its type implies.
//
//   Fields (? may be null):
//   cost: decimal? - With tax
//   Relations (…):
//   tags: many tag
import {
  type Abilities,
  addedTo,
  ALL_USES,
  type FieldDescription,
  type Label,
  type RelatedDescription,
  type RelationDescription,
  type ResourceDescription,
  summaryOf,
  type Typed,
} from '@lib/core';

export function lineOf(head: string, label: Label): string {
  const text = summaryOf(label);
  return text ? `${head} - ${text}` : head;
}

function typeOf({ type, shown, members, items }: Partial<Typed>): string {
  const isTransformed = shown !== undefined && shown !== 'digits' && shown !== 'unknown';
  const value = members ? JSON.stringify(members) : isTransformed ? shown : (items ?? type);
  return `${items ? 'array of ' : ''}${members ? 'one of ' : ''}${value}`;
}

function limitsOf(member: Abilities): string {
  const { uses } = member;
  const notes = {
    'only to': uses.length < ALL_USES.length && uses.join(', '),
    'more operators:': addedTo(member, 'operators').join(' '),
    'more measures:': addedTo(member, 'measures').join(' '),
  };
  return Object.entries(notes)
    .map(([words, names]) => (names ? ` (${words} ${names})` : ''))
    .join('');
}

function moneyOf({ money, currency }: Pick<FieldDescription, 'money' | 'currency'>): string {
  const where = currency === undefined ? '' : ` in the currency at ${currency}`;
  return money ? ` (money${where})` : '';
}

const targetOf = (relation: RelationDescription): string =>
  `${relation.many ? 'many' : 'one'} ${relation.resource ?? 'row, of which only the key is open'}`;

const section = (heading: string, lines: string[]): string[] =>
  lines.length ? [heading, ...lines] : [];

function membersOf({ fields, relations, measures = [], key }: RelatedDescription): string[] {
  const line = (member: Abilities & Label & { name: string }, type: string): string =>
    lineOf(
      `${member.name}: ${type}${member.name === key ? ', key' : ''}${limitsOf(member)}`,
      member,
    );
  return [
    ...section(
      'Fields (? may be null):',
      fields.map((field) =>
        line(field, typeOf(field) + (field.nullable ? '?' : '') + moneyOf(field)),
      ),
    ),
    ...section(
      "Relations (a path leads on to that resource's fields; any may be null or empty):",
      relations.map((relation) => line(relation, targetOf(relation))),
    ),
    ...section(
      'Named measures (ask for one as {"type": name}):',
      measures.map((measure) =>
        lineOf(`${measure.name}: ${typeOf(measure)}${moneyOf(measure)}`, measure),
      ),
    ),
  ];
}

export function resourceLines(resource: ResourceDescription): string[] {
  return [
    lineOf(`Resource ${resource.name}`, resource),
    ...(resource.rows ? [] : ['Only aggregate answers for it, not list_rows.']),
    ...(resource.searchable ? ['It is searchable.'] : []),
    ...membersOf(resource),
    ...resource.related.flatMap((related) => [
      '',
      lineOf(`Resource ${related.name}, reached only through relations`, related),
      ...membersOf(related),
    ]),
  ];
}
