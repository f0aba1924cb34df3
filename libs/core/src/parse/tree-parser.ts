import { didYouMean, invalidRequest, invalidValue, type QueryError, quote } from '../errors.js';
import { enforce, type Limits } from '../limits.js';
import { foldText, searchParts } from '../values/folding.js';
import { ExactNumber } from '../values/numbers.js';
import { parsePaths, parseShift } from './common-settings.js';
import { checkNodeKeys } from './extra-keys.js';
import { parseJson } from './json.js';
import { PARAMETER } from './lookups.js';
import { parseMeasureInTree } from './measures.js';
import * as shape from './shape.js';
import {
  type Annotation,
  type ExpressionNode,
  type FilterNode,
  type ParsedRequest,
  type QueryNode,
  SLOTS,
  type TimeSettings,
} from './syntax.js';

const NODE_TYPES = 'operator and or not some every none with search measure'.split(' ');
export const CALENDAR_KEYS = ['timezone', 'week_start', 'fiscal_year_start'] as const;
const SETTINGS = ['filter', 'annotations', 'paths', ...CALENDAR_KEYS, 'now', 'unscoped', 'stored'];

/**
 * A `{query}`. Reading its measures takes the registry, which does not exist yet when a computed
 * field is parsed. So its body waits for `parseNestedRequest`, which counts on with `trees`.
 */
export class NestedRequest implements QueryNode {
  readonly kind = 'query';
  readonly resource: string;
  readonly body: shape.JsonObject;
  parsed?: ParsedRequest | QueryError;

  constructor(
    input: unknown,
    readonly at: string,
    readonly trees: TreeParser,
    readonly depth: number,
  ) {
    const { resource, ...body } = shape.expectObject(input, at);
    this.resource = shape.expectString(resource, `${at}.resource`);
    this.body = body;
  }

  /** As it was sent, which is how a cursor names an order that uses it. */
  toJSON(): object {
    return { resource: this.resource, ...this.body };
  }
}

/** A value such as `{query: 'text'}` is left to the application's own operator that takes it. */
export function isQueryValue(value: shape.JsonObject): boolean {
  const { query } = value;
  const isRequest = shape.isObject(query) && ('resource' in query || 'aggregations' in query);
  return isRequest && Object.keys(value).length === 1;
}

type Tally = 'conditions' | 'annotations' | 'aggregations' | 'keys';

/**
 * Reads the recursive parts of a request, which are filter trees and expressions. It also counts
 * against the limits, over all of the request's stages and nested queries together.
 */
export class TreeParser {
  private readonly tallies = { conditions: 0, annotations: 0, aggregations: 0, keys: 0 };
  private readonly timezones = new Set<string>();

  constructor(readonly limits: Limits) {}

  count(what: Tally, more: number, at: string): void {
    enforce(this.limits, what, (this.tallies[what] += more), at);
  }

  calendar(settings: { [Key in (typeof CALENDAR_KEYS)[number]]?: unknown }, at = ''): TimeSettings {
    const place = (key: string): string => shape.child(at, key);
    return {
      timezone: shape.optionalString(settings.timezone, place('timezone')),
      weekStart: shape.optionalWeekStart(settings.week_start, place('week_start')),
      fiscalYearStart: shape.optionalMonth(settings.fiscal_year_start, place('fiscal_year_start')),
    };
  }

  /** A whole filter: a tree, its JSON text, or one of the ways to send none. */
  filter(input: unknown, at: string, depth = 1): FilterNode | undefined {
    const tree = unwrapJson(input, at);
    if (shape.isAbsent(tree) || (shape.isPlainObject(tree) && !Object.keys(tree).length))
      return undefined;
    return this.node(tree, at, depth);
  }

  annotations(input: unknown, at: string, depth = 1): Annotation[] {
    const entries = shape.isAbsent(input) ? [] : Object.entries(shape.expectObject(input, at));
    this.count('annotations', entries.length, at);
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
    if ('query' in input) {
      shape.refuseUnknownKeys(input, ['query'], at);
      return this.query(input.query, at, depth);
    }
    if ('outer' in input) {
      shape.refuseUnknownKeys(input, ['outer'], at);
      return { kind: 'outer', at, path: shape.expectString(input.outer, `${at}.outer`) };
    }
    if ('call' in input) {
      shape.refuseUnknownKeys(input, ['call', 'args'], at);
      const args = shape.expectList(input.args ?? [], `${at}.args`);
      enforce(this.limits, 'expressionSize', args.length, at);
      const name = shape.expectString(input.call, `${at}.call`);
      const read = args.map((arg, i) => this.expression(arg, `${at}.args[${i}]`, depth + 1));
      return { kind: 'call', at, name, args: read };
    }
    shape.refuseUnknownKeys(input, ['field', 'shift', 'kind'], at);
    const path = shape.expectString(input.field, `${at}.field`);
    const shift = parseShift(input.shift, `${at}.shift`);
    return { kind: 'field', at, path, shift, unit: shape.optionalString(input.kind, `${at}.kind`) };
  }

  search(input: unknown, at: string): FilterNode {
    const parts = searchParts(this.searchText(input, at));
    parts.forEach(() => this.countCondition(at));
    return { kind: 'search', at, value: parts, [SLOTS]: ['value'] };
  }

  /** A search box may hold an order's number, which a client can send as a number. */
  searchText(input: unknown, at: string): string {
    const text = Number.isSafeInteger(input) ? String(input) : shape.expectString(input, at);
    enforce(this.limits, 'searchText', text.length, at);
    // One ligature can stand for eighteen letters.
    enforce(this.limits, 'searchText', foldText(text).length, at);
    if (!/[\0\p{Surrogate}]/u.test(text)) return text;
    throw invalidValue(`Expected text without NUL, not ${quote(text)}.`, at);
  }

  /** Bounds a free-form value, so that whatever walks it later is safe. */
  bounded(value: unknown, at: string, depth = 1): void {
    const items = shape.isPlainObject(value) ? Object.values(value) : value;
    if (!Array.isArray(items)) return;
    enforce(this.limits, 'nesting', depth, at);
    enforce(this.limits, 'listValues', items.length, at);
    for (const item of items) this.bounded(item, at, depth + 1);
  }

  /**
   * A value to compare with, bounded, and with a `NestedRequest` for each `{query}` in it.
   * `treeDepth` is that of its condition.
   */
  value(value: unknown, at: string, treeDepth = 1): unknown {
    const read = (item: unknown, depth: number): unknown => {
      const isList = Array.isArray(item);
      if (!isList && !shape.isPlainObject(item)) return item;
      if (!isList && isQueryValue(item)) return this.query(item.query, at, treeDepth);
      enforce(this.limits, 'nesting', depth, at);
      enforce(this.limits, 'listValues', isList ? item.length : Object.keys(item).length, at);
      if (isList) return item.map((one) => read(one, depth + 1));
      const entries = Object.entries(item);
      return Object.fromEntries(entries.map(([key, one]) => [key, read(one, depth + 1)]));
    };
    return read(value, 1);
  }

  /** It counts as a condition too, which bounds how many there are before any is read. */
  private query(input: unknown, at: string, depth: number): NestedRequest {
    this.countCondition(at);
    const request = new NestedRequest(input, `${at}.query`, this, depth);
    this.countZone(request.body.timezone, `${request.at}.timezone`);
    return request;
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
    this.passOverExtras(node, ['type', dataKey], place);
    const [data, at] = [node[dataKey], `${place}.${dataKey}`];
    switch (kind) {
      case 'operator':
        return this.condition(data, at, depth);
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
        const path = shape.expectString(attribute, `${at}.attribute`);
        return { kind, at, attribute: path, filter: inner };
      }
      case 'search':
        return this.search(data, at);
      case 'measure':
        this.countCondition(at);
        return { kind, measure: parseMeasureInTree(data, at, this, depth + 1) };
      case 'with':
        return this.settings(data, at, depth + 1);
      default: {
        const message = `A node's type is one of ${NODE_TYPES.join(', ')}, not ${quote(kind)}.`;
        throw invalidRequest(message + didYouMean(kind, NODE_TYPES), `${place}.type`);
      }
    }
  }

  /** A drill-down repeats the tree as it came, so what is passed over is bounded all the same. */
  private passOverExtras(node: shape.JsonObject, known: readonly string[], at: string): void {
    const extras = Object.keys(node).filter((key) => !known.includes(key));
    if (!extras.length) return;
    const values = extras.map((key) => node[key]);
    this.bounded(values, at);
    checkNodeKeys(node, known, at);
  }

  private operands(data: unknown, at: string, depth: number): FilterNode[] {
    const nodes = shape.expectList(data, at);
    enforce(this.limits, 'conditions', nodes.length, at);
    return Array.from(nodes, (node, i) => this.node(node, `${at}[${i}]`, depth));
  }

  private condition(data: unknown, place: string, depth: number): FilterNode {
    this.countCondition(place);
    const condition = shape.expectObject(data, place);
    this.passOverExtras(condition, ['attribute', 'operator', 'value'], place);
    const at = (condition as { [PARAMETER]?: string })[PARAMETER] ?? place;
    return {
      kind: 'condition',
      at,
      attribute: shape.expectString(condition.attribute, `${at}.attribute`),
      operator: shape.expectString(condition.operator, `${at}.operator`),
      value: this.value(condition.value, `${at}.value`, depth),
      hasValue: 'value' in condition,
      [SLOTS]: ['value'],
    };
  }

  private settings(data: unknown, at: string, depth: number): FilterNode {
    const settings = shape.expectObject(data, at, SETTINGS);
    this.countZone(settings.timezone, `${at}.timezone`);
    return {
      kind: 'with',
      at,
      ...this.calendar(settings, at),
      filter: this.filter(settings.filter, `${at}.filter`, depth),
      annotations: this.annotations(settings.annotations, `${at}.annotations`, depth),
      paths: parsePaths(settings.paths, `${at}.paths`, this.limits),
      now: shape.optionalString(settings.now, `${at}.now`),
      unscoped: shape.optionalBoolean(settings.unscoped, `${at}.unscoped`),
      stored: shape.optionalBoolean(settings.stored, `${at}.stored`),
    };
  }

  /** The first use of a zone can mean working out all of its clock changes. */
  private countZone(name: unknown, at: string): void {
    if (typeof name === 'string')
      enforce(this.limits, 'timezones', this.timezones.add(name).size, at);
  }

  private countCondition(at: string): void {
    this.count('conditions', 1, at);
  }
}

/** Parses a parameter that may have come as JSON text. Blank text is nothing. */
export function unwrapJson(input: unknown, at: string): unknown {
  if (typeof input !== 'string') return input;
  return input.trim() ? parseJson(input, at) : undefined;
}
