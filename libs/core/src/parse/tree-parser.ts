import { didYouMean, QueryError, quote } from '../errors.js';
import { enforce, type Limits } from '../limits.js';
import { searchParts } from '../values/folding.js';
import { ExactNumber } from '../values/numbers.js';
import { parseJson } from './json.js';
import { PARAMETER } from './lookups.js';
import * as shape from './shape.js';
import type { Annotation, ExpressionNode, FilterNode } from './syntax.js';

const NODE_TYPES = ['operator', 'and', 'or', 'not', 'some', 'every', 'none', 'with', 'search'];

/** Reads the recursive parts of one request, filter trees and expressions, and counts them against the limits. */
export class TreeParser {
  private conditions = 0;
  private annotationCount = 0;
  private readonly timezones = new Set<string>();

  constructor(private readonly limits: Limits) {}

  /** A whole filter: a tree, its JSON text, or one of the ways to send none. */
  filter(input: unknown, at: string, depth = 1): FilterNode | undefined {
    const tree = unwrapJson(input, at);
    if (shape.isAbsent(tree) || (shape.isPlainObject(tree) && !Object.keys(tree).length))
      return undefined;
    return this.node(tree, at, depth);
  }

  annotations(input: unknown, at: string, depth = 1): Annotation[] {
    const entries = shape.isAbsent(input) ? [] : Object.entries(shape.expectObject(input, at));
    enforce(this.limits, 'annotations', (this.annotationCount += entries.length), at);
    return entries.map(([name, expression]) => {
      const place = shape.child(at, name);
      return { name, at: place, expression: this.expression(expression, place, depth) };
    });
  }

  expression(input: unknown, at: string, depth = 1): ExpressionNode {
    enforce(this.limits, 'nesting', depth, at);
    if (input === undefined || Array.isArray(input))
      throw shape.wrongShape('an expression', input, at);
    if (!shape.isObject(input) || input instanceof ExactNumber)
      return { kind: 'literal', at, value: input };
    if ('type' in input) return { kind: 'filter', filter: this.node(input, at, depth) };
    if ('from' in input) return this.related(input, at, depth);
    if ('call' in input) {
      shape.refuseUnknownKeys(input, ['call', 'args'], at);
      const args = shape.expectList(input.args ?? [], `${at}.args`);
      enforce(this.limits, 'expressionSize', args.length, at);
      const name = shape.expectString(input.call, `${at}.call`);
      return {
        kind: 'call',
        at,
        name,
        args: args.map((arg, i) => this.expression(arg, `${at}.args[${i}]`, depth + 1)),
      };
    }
    shape.refuseUnknownKeys(input, ['field', 'kind'], at);
    const path = shape.expectString(input.field, `${at}.field`);
    return { kind: 'field', at, path, unit: shape.optionalString(input.kind, `${at}.kind`) };
  }

  search(input: unknown, at: string): FilterNode {
    const parts = searchParts(this.searchText(input, at));
    parts.forEach(() => this.countCondition(at));
    return { kind: 'search', at, parts };
  }

  /** A search box may hold an order's number, which a client can send as a number. */
  searchText(input: unknown, at: string): string {
    const text = Number.isSafeInteger(input) ? String(input) : shape.expectString(input, at);
    enforce(this.limits, 'searchText', text.length, at);
    if (!/[\0\p{Surrogate}]/u.test(text)) return text;
    throw new QueryError('invalid_value', `Expected text without NUL, not ${quote(text)}.`, at);
  }

  /** Bounds a free-form value, so that whatever walks it later is safe. */
  value(value: unknown, at: string, depth = 1): unknown {
    const items = Array.isArray(value)
      ? value
      : shape.isPlainObject(value)
        ? Object.values(value)
        : undefined;
    if (!items) return value;
    enforce(this.limits, 'nesting', depth, at);
    enforce(this.limits, 'listValues', items.length, at);
    for (const item of items) this.value(item, at, depth + 1);
    return value;
  }

  private related(input: shape.JsonObject, at: string, depth: number): ExpressionNode {
    shape.refuseUnknownKeys(input, ['from', 'field', 'filter', 'aggregate', 'ordering'], at);
    const ordering = shape.nameList(input.ordering, `${at}.ordering`);
    enforce(this.limits, 'keys', ordering.length, `${at}.ordering`);
    return {
      kind: 'related',
      at,
      ordering,
      from: shape.expectString(input.from, `${at}.from`),
      field: shape.optionalString(input.field, `${at}.field`),
      aggregate: shape.optionalString(input.aggregate, `${at}.aggregate`),
      filter: this.filter(input.filter, `${at}.filter`, depth + 1),
    };
  }

  private node(input: unknown, place: string, depth: number): FilterNode {
    enforce(this.limits, 'nesting', depth, place);
    const node = shape.expectObject(input, place);
    const kind = shape.expectString(node.type, `${place}.type`);
    const dataKey =
      kind === 'operator' && !('data' in node) && 'operator' in node ? 'operator' : 'data';
    shape.refuseUnknownKeys(node, ['type', dataKey], place);
    const [data, at] = [node[dataKey], `${place}.${dataKey}`];
    switch (kind) {
      case 'operator':
        return this.condition(data, at);
      case 'and':
      case 'or':
        return { kind, operands: this.operands(data, at, depth + 1) };
      case 'not':
        return { kind, operand: this.node(data, at, depth + 1) };
      case 'some':
      case 'every':
      case 'none': {
        this.countCondition(at);
        const { attribute, filter } = shape.expectObject(data, at, ['attribute', 'filter']);
        const inner = this.filter(filter, `${at}.filter`, depth + 1);
        return {
          kind,
          at,
          attribute: shape.expectString(attribute, `${at}.attribute`),
          filter: inner,
        };
      }
      case 'search':
        return this.search(data, at);
      case 'with':
        return this.settings(data, at, depth + 1);
      default: {
        const message = `A node's type is one of ${NODE_TYPES.join(', ')}, not ${quote(kind)}.`;
        throw new QueryError(
          'invalid_request',
          message + didYouMean(kind, NODE_TYPES),
          `${place}.type`,
        );
      }
    }
  }

  private operands(data: unknown, at: string, depth: number): FilterNode[] {
    const nodes = shape.expectList(data, at);
    enforce(this.limits, 'conditions', nodes.length, at);
    return Array.from(nodes, (node, i) => this.node(node, `${at}[${i}]`, depth));
  }

  private condition(data: unknown, place: string): FilterNode {
    this.countCondition(place);
    const condition = shape.expectObject(data, place, ['attribute', 'operator', 'value']);
    const at = (condition as { [PARAMETER]?: string })[PARAMETER] ?? place;
    return {
      kind: 'condition',
      at,
      attribute: shape.expectString(condition.attribute, `${at}.attribute`),
      operator: shape.expectString(condition.operator, `${at}.operator`),
      value: this.value(condition.value, `${at}.value`),
      hasValue: 'value' in condition,
    };
  }

  private settings(data: unknown, at: string, depth: number): FilterNode {
    const settings = shape.expectObject(data, at, [
      'filter',
      'annotations',
      'timezone',
      'week_start',
      'now',
    ]);
    const timezone = shape.optionalString(settings.timezone, `${at}.timezone`);
    // The first use of a zone can mean working out all of its clock changes.
    if (timezone)
      enforce(this.limits, 'timezones', this.timezones.add(timezone).size, `${at}.timezone`);
    return {
      kind: 'with',
      at,
      timezone,
      filter: this.filter(settings.filter, `${at}.filter`, depth),
      annotations: this.annotations(settings.annotations, `${at}.annotations`, depth),

      weekStart: shape.optionalWeekStart(settings.week_start, `${at}.week_start`),
      now: shape.optionalString(settings.now, `${at}.now`),
    };
  }

  private countCondition(at: string): void {
    enforce(this.limits, 'conditions', ++this.conditions, at);
  }
}

/** Parses a parameter that may have come as JSON text. Blank text is nothing. */
export function unwrapJson(input: unknown, at: string): unknown {
  if (typeof input !== 'string') return input;
  return input.trim() ? parseJson(input, at) : undefined;
}
