import type { FieldType, FilterTree } from '@lib/core';
import { pathOf, type FieldRef, type Rule, type RuleGroup } from './exploration.js';
import { inputCount, takesList } from './operators.js';

type TypeOf = (field: FieldRef) => FieldType | undefined;

export const givenValues = ({ operator, values }: Rule) =>
  values.slice(0, inputCount(operator)).filter(Boolean);
export const isFinished = (rule: Rule) => givenValues(rule).length === inputCount(rule.operator);

/** Leaves out the rules that still lack a value. */
export function toTree({ join, items }: RuleGroup, typeOf: TypeOf): FilterTree | undefined {
  return joined(
    join,
    items.map((item) => ('items' in item ? toTree(item, typeOf) : toCondition(item, typeOf(item)))),
  );
}

export function joined(
  type: 'and' | 'or',
  parts: (FilterTree | undefined)[],
): FilterTree | undefined {
  const data = parts.filter((part) => part !== undefined);
  return data.length > 1 ? { type, data } : data[0];
}

function toCondition(rule: Rule, type?: FieldType): FilterTree | undefined {
  if (!isFinished(rule)) return undefined;
  const { operator } = rule;
  const attribute = pathOf(rule);
  if (operator === 'not_null')
    return { type: 'operator', data: { attribute, operator: 'is_null', value: false } };

  const given = givenValues(rule);
  const texts = takesList(operator)
    ? given[0]
        .split(',')
        .map((item) => item.trim())
        .filter(Boolean)
    : given;
  const values = type === 'json' ? texts.map(asJson) : texts;
  const value = takesList(operator) || operator === 'between' ? values : values[0];
  return { type: 'operator', data: { attribute, operator, value } };
}

/** The server reads text by a column's type, but inside JSON `14` and `"14"` differ. */
function asJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}
