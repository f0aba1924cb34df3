import { QueryError } from '../errors.js';
import type { Limits } from '../limits.js';
import { parseMeasure } from './measures.js';
import type { Grammar } from './request.js';
import type { AggregationNode, ExpressionNode, FilterNode } from './syntax.js';
import { TreeParser } from './tree-parser.js';

// The application's own trees and expressions. They do not use up a client's conditions.

const ownParser = (limits: Limits): TreeParser =>
  new TreeParser({ ...limits, conditions: Infinity, listValues: Infinity });

export function parseOwnExpression(input: unknown, at: string, limits: Limits): ExpressionNode {
  return ownParser(limits).expression(input, at);
}

export function parseOwnFilter(input: unknown, at: string, limits: Limits): FilterNode | undefined {
  return ownParser(limits).filter(input, at);
}

export function parseOwnMeasure(name: string, spec: unknown, grammar: Grammar): AggregationNode {
  const { limits, registry } = grammar;
  return parseMeasure(name, spec, `measures.${name}`, ownParser(limits), registry.aggregations);
}

/** In a lookup, unlike in other expressions, a string is a path rather than a text. */
export function parseLookup(input: unknown, limits: Limits): ExpressionNode {
  return parseOwnExpression(typeof input === 'string' ? { field: input } : input, 'lookup', limits);
}

/**
 * Gives `true` for a scope that lets every row through, and `false` for one that lets none. An
 * empty tree is refused, since taking it for "no condition" would open every row.
 */
export function parseScope(tree: unknown, limits: Limits): FilterNode | boolean {
  if (tree === undefined || tree === false) return tree === undefined;
  const node = parseOwnFilter(tree, 'scope', limits);
  if (node) return node;
  throw new QueryError('invalid_value', 'A scope is a filter tree, false or undefined.', 'scope');
}
