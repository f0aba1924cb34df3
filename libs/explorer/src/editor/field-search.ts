import type { FieldUse } from '@lib/core';
import { isRelation, membersOf, type Member } from '../model/catalog.js';
import type { FieldRef } from '../model/exploration.js';
import { ranked } from '../model/ranking.js';
import type { Schema } from '../model/schema.js';
import { fieldLabel, memberLabel } from '../model/wording.js';

export interface FieldMatch {
  field: FieldRef;
  member: Member;
  label: string;
}

const SEPARATOR = /\s*(?:[.›>]|__)\s*/;

/**
 * The fields that a text may mean, the best first. Everything before its last dot or › names
 * relations, so `service.team.` lists the team's fields. Other text also searches the fields that
 * lie one relation further.
 */
export async function searchFields(
  text: string,
  schema: Schema,
  use: FieldUse,
): Promise<FieldMatch[]> {
  const segments = text.split(SEPARATOR);
  const typed = segments.pop() as string;
  let [prefix, owner] = ['', schema];
  for (const segment of segments) {
    const relation = ranked(owner.description.relations, segment, (member) => [
      member.name,
      memberLabel(member),
    ]).at(0);
    if (!relation?.resource) return [];
    await schema.catalog.load(relation.resource);
    [prefix, owner] = [`${prefix}${relation.name}.`, owner.behind(relation.name) as Schema];
  }

  const own = fieldsOf(owner, '', use);
  if (typed) await schema.catalog.loadNeighbours(owner.resource);
  const further = (typed ? owner.description.relations : []).flatMap(({ name }) => {
    const related = owner.behind(name);
    return related ? fieldsOf(related, `${name}.`, use) : [];
  });
  const namesOf = ({ field }: Omit<FieldMatch, 'label'>) => [
    fieldLabel(field, owner),
    field.suffix ? `${field.path} ${field.suffix}` : field.path,
  ];
  return ranked([...own, ...further], typed, namesOf).map(({ field, member }) => {
    const whole = { ...field, path: prefix + field.path };
    return { field: whole, member, label: fieldLabel(whole, schema) };
  });
}

function fieldsOf(owner: Schema, prefix: string, use: FieldUse): Omit<FieldMatch, 'label'>[] {
  return membersOf(owner.description).flatMap((member) => {
    const path = prefix + member.name;
    const isUsable = member.uses.includes(use);
    const isCountable = isUsable && use !== 'measure' && isRelation(member) && member.many;
    const leadsOn = isRelation(member) && member.resource;
    return [
      ...(isUsable || leadsOn ? [{ field: { path }, member }] : []),
      ...(isCountable ? [{ field: { path, suffix: 'count' }, member }] : []),
    ];
  });
}
