import type { FilterTree } from '@lib/core';
import { group, not } from '../../tree.js';
import {
  entryOf,
  exactNumber,
  isUnset,
  orEverything,
  UntranslatableError,
  type AdapterOptions,
  type Translation,
} from '../translation.js';
import { OPERATORS, PLACEHOLDER, type Operand } from './operators.js';

export interface QueryBuilderRule {
  field: string;
  operator: string;
  value: unknown;
  valueSource?: string;
  match?: { mode: string; threshold?: number | null };
  lhs?: unknown;
  muted?: boolean;
}

/**
 * A query of react-querybuilder.
 *
 * @example { combinator: 'and', rules: [{ field: 'state', operator: '=', value: 'open' }] }
 */
export interface QueryBuilderGroup {
  /** Absent with independent combinators, which stand between the rules. */
  combinator?: string;
  rules: readonly (QueryBuilderRule | QueryBuilderGroup | string | undefined)[];
  not?: boolean;
  muted?: boolean;
}

interface QueryBuilderField {
  name?: string;
  inputType?: string | null;
  valueEditorType?: unknown;
}

/**
 * What a query of react-querybuilder does not tell.
 *
 * @example { fields: [{ name: 'cost', inputType: 'number' }] }
 */
export interface QueryBuilderOptions extends AdapterOptions {
  /** The builder's fields. They tell a rule that was just added from one that asks for `""`. */
  fields?: readonly QueryBuilderField[];
}

/** The server's name for an item of a list of plain values, whose rules have no field. */
const ITEM = 'each';
const COMBINATORS = { and: 'and', or: 'or' } as const;
const MATCH_MODES = {
  all: 'every',
  some: 'some',
  none: 'none',
  'atleast 1': 'some',
  'atmost 0': 'none',
} as const;

/**
 * Translates a query of react-querybuilder.
 *
 * @example fromQueryBuilder(query, { fields })
 */
export function fromQueryBuilder(
  query: QueryBuilderGroup,
  { path = (field) => field, fields = [] }: QueryBuilderOptions = {},
): FilterTree {
  const operands: Record<string, Operand> = {
    value: exactNumber,
    field: (name) => ({ field: path(String(name)) }),
  };

  function translate(node: QueryBuilderRule | QueryBuilderGroup): Translation {
    if (node.muted) return undefined;
    if (!('rules' in node)) return translateRule(node);
    const filter = node.combinator
      ? group(combinator(node.combinator), members(node))
      : independent(node);
    return filter && node.not ? not(filter) : filter;
  }

  const members = ({ rules }: QueryBuilderGroup) =>
    rules.filter((rule) => typeof rule === 'object').map(translate);

  /** As in SQL, `and` binds tighter. A rule that is left out takes the word before it along. */
  function independent({ rules }: QueryBuilderGroup): Translation {
    const alternatives: FilterTree[][] = [[]];
    let joinedBy = 'and';
    for (const rule of rules) {
      if (typeof rule === 'string') joinedBy = combinator(rule);
      const filter = typeof rule === 'object' && translate(rule);
      if (!filter) continue;
      if (joinedBy === 'or') alternatives.push([]);
      alternatives[alternatives.length - 1].push(filter);
    }
    return group(
      'or',
      alternatives.map((parts) => group('and', parts)),
    );
  }

  function translateRule(rule: QueryBuilderRule): Translation {
    const { field, operator, value, valueSource = 'value', match, lhs } = rule;
    if (field === PLACEHOLDER) return undefined;
    if (lhs) throw new UntranslatableError('an expression', field);
    if (match) return translateMatch(rule, match);
    if (operator === PLACEHOLDER) return undefined;

    const build = entryOf(OPERATORS, 'operator', operator, field);
    const operand = entryOf(operands, 'value source', valueSource, field);
    const takesValue = operator !== 'null' && operator !== 'notNull';
    if (takesValue && lacksValue(rule)) return undefined;
    return build(field ? path(field) : ITEM, value, operand);
  }

  /** Only a text box can mean the empty text. In any other editor, nothing was entered yet. */
  function lacksValue({ field, value, valueSource }: QueryBuilderRule): boolean {
    const { inputType, valueEditorType } = fields.find(({ name }) => name === field) ?? {};
    const isTextBox =
      valueSource !== 'field' &&
      (inputType ?? 'text') === 'text' &&
      (typeof valueEditorType !== 'string' || valueEditorType.startsWith('text'));
    return value === PLACEHOLDER || (value === '' && !isTextBox);
  }

  function translateMatch(
    { field, value }: QueryBuilderRule,
    { mode, threshold }: NonNullable<QueryBuilderRule['match']>,
  ): Translation {
    const counts = /^(atleast|atmost|exactly)$/i.test(mode);
    const name = counts ? `${mode} ${threshold}` : mode;
    const type = entryOf(MATCH_MODES, 'match mode', name.toLowerCase(), field);
    const hasRules = !isUnset(value) && Array.isArray((value as QueryBuilderGroup).rules);
    const filter = hasRules ? translate(value as QueryBuilderGroup) : undefined;
    return filter && { type, data: { attribute: path(field), filter } };
  }

  return orEverything(translate(query));
}

const combinator = (name: string) => entryOf(COMBINATORS, 'combinator', name.toLowerCase());
