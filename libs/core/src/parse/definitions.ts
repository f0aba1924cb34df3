import { invalidValue, quote } from '../errors.js';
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
 * Gives `true` for a scope that lets every row through, and `false` for one that lets none. Nothing
 * and an empty tree are refused: `user && tree` must not open every row to a visitor.
 */
export function parseScope(tree: unknown, limits: Limits): FilterNode | boolean {
  const node = typeof tree === 'boolean' ? tree : parseOwnFilter(tree, 'scope', limits);
  if (node !== undefined) return node;
  const message =
    `The scope gave ${quote(tree)}. ` +
    'It must give a filter tree, true for all rows, or false for none.';
  throw invalidValue(message, 'scope');
}
