import type { FilterTree } from '@lib/core';
import { not } from '../../tree.js';
import {
  entryOf,
  group,
  orEverything,
  UntranslatableError,
  type AdapterOptions,
  type Translation,
} from '../translation.js';
import { OPERATORS, type Operand } from './operators.js';

export interface QueryBuilderRule {
  field: string;
  operator: string;
  value: unknown;
  valueSource?: string;
  match?: { mode: string };
  lhs?: unknown;
  muted?: boolean;
}

export interface QueryBuilderGroup {
  /** Absent with independent combinators, which stand between the rules. */
  combinator?: string;
  rules: readonly (QueryBuilderRule | QueryBuilderGroup | string | undefined)[];
  not?: boolean;
  muted?: boolean;
}

const PLACEHOLDER = '~';
const COMBINATORS = { and: 'and', or: 'or' } as const;
const MATCH_MODES = { all: 'every', some: 'some', none: 'none' } as const;

/** Translates a query of react-querybuilder. */
export function fromQueryBuilder(
  query: QueryBuilderGroup,
  { path = (field) => field }: AdapterOptions = {},
): FilterTree {
  const operands: Record<string, Operand> = {
    value: (value) => value,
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

  /** As in SQL, `and` binds tighter than `or`. A rule that is left out takes the combinator before it along. */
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

  function translateRule({
    field,
    operator,
    value,
    valueSource = 'value',
    match,
    lhs,
  }: QueryBuilderRule): Translation {
    if (field === PLACEHOLDER) return undefined;
    if (lhs) throw new UntranslatableError('an expression', field);
    if (match) {
      const type = entryOf(MATCH_MODES, 'match mode', match.mode, field);
      return {
        type,
        data: { attribute: path(field), filter: translate(value as QueryBuilderGroup) },
      };
    }
    if (operator === PLACEHOLDER) return undefined;
    const operand = entryOf(operands, 'value source', valueSource, field);
    return entryOf(OPERATORS, 'operator', operator, field)(path(field), value, operand);
  }

  return orEverything(translate(query));
}

const combinator = (name: string) => entryOf(COMBINATORS, 'combinator', name.toLowerCase());
