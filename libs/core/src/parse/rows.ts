import { QueryError, quote } from '../errors.js';
import { enforce, type Limits } from '../limits.js';
import { foldText } from '../values/folding.js';
import * as shape from './shape.js';
import { type Annotation, CONDITION, type FilterNode, type TimeSettings } from './syntax.js';
import { TreeParser } from './tree-parser.js';

const DEFAULT_PAGE_SIZE = 100;

const SHAPE_KEYS = ['select', 'include', 'filters', 'order_by'];
const INCLUDE_KEYS = [...SHAPE_KEYS, 'limit'];
const REQUEST_KEYS = [
  ...SHAPE_KEYS,
  ...['search', 'annotations', 'page', 'count', 'facets', 'timezone', 'week_start'],
  'fiscal_year_start',
];
const POSITIONS = ['number', 'after', 'before'];

/** What the root rows and included rows have in common. `at` is their place in the request. */
export interface RowsNode {
  readonly at: string;
  /** Absent where the request leaves the columns to the resource. */
  readonly select?: readonly string[];
  readonly includes: readonly IncludeNode[];
  readonly orderBy: readonly string[];
}

export interface IncludeNode extends RowsNode {
  readonly name: string;
  readonly filter?: FilterNode;
  readonly limit?: number;
}

export interface FacetNode {
  readonly at: string;
  readonly path: string;
  readonly limit?: number;
  /** Folded. Absent if it is blank. */
  readonly search?: string;
}

export interface PageNode {
  readonly size: number;
  readonly number: number;
  readonly cursor?: {
    readonly side: 'after' | 'before';
    readonly value: string;
    readonly [CONDITION]: true;
  };
}

/** A request for rows of the right shape and within the limits. Its names are not checked yet. */
export interface ParsedRows extends RowsNode, TimeSettings {
  /** A row passes them all. The members of the top `and` stand apart, for facets to leave out. */
  readonly conditions: readonly FilterNode[];
  readonly annotations: readonly Annotation[];
  /** Absent if the request has none. */
  readonly page?: PageNode;
  readonly count: boolean;
  readonly facets?: readonly FacetNode[];
}

/** The page of a request that names none. */
export function firstPage({ pageSize }: Limits): PageNode {
  return { number: 1, size: Math.min(DEFAULT_PAGE_SIZE, pageSize) };
}

/** `alsoFilter` is a filter from elsewhere, such as the query string, that the rows pass too. */
export function parseRows(body: unknown, limits: Limits, alsoFilter?: unknown): ParsedRows {
  return new RowsParser(limits).request(body, alsoFilter);
}

class RowsParser {
  private columns = 0;
  private includes = 0;
  private readonly trees: TreeParser;

  constructor(private readonly limits: Limits) {
    this.trees = new TreeParser(limits);
  }

  request(body: unknown, alsoFilter: unknown): ParsedRows {
    const request = shape.expectObject(body, '', REQUEST_KEYS);
    const filters = [request.filters, alsoFilter].flatMap((tree) => {
      const node = this.trees.filter(tree, 'filters');
      return node?.kind === 'and' ? node.operands : (node ?? []);
    });
    return {
      ...this.rows(request, '', 1),
      conditions: [...filters, this.trees.search(request.search ?? '', 'search')],
      annotations: this.trees.annotations(request.annotations, 'annotations'),
      page: shape.isAbsent(request.page) ? undefined : this.page(request.page),
      count: shape.optionalBoolean(request.count, 'count') ?? false,
      facets: shape.isAbsent(request.facets) ? undefined : this.facets(request.facets),
      ...this.trees.calendar(request, ''),
    };
  }

  private rows(input: shape.JsonObject, at: string, depth: number): RowsNode {
    const place = (key: string): string => shape.child(at, key);
    const select = distinctNames(input.select, place('select'));
    enforce(this.limits, 'columns', (this.columns += select.length), place('select'));
    const orderBy = shape.nameList(input.order_by, place('order_by'));
    enforce(this.limits, 'keys', orderBy.length, place('order_by'));
    const includes = Object.entries(shape.expectObject(input.include ?? {}, place('include')));
    return {
      at,
      orderBy,
      // An empty list asks for no columns, beside includes. An empty text is a parameter left
      // blank.
      select: select.length || Array.isArray(input.select) ? select : undefined,
      includes: includes.map(([name, include]) =>
        this.include(name, include, shape.child(place('include'), name), depth),
      ),
    };
  }

  private include(name: string, input: unknown, at: string, depth: number): IncludeNode {
    enforce(this.limits, 'pathRelations', depth, at);
    enforce(this.limits, 'includes', ++this.includes, at);
    const include = shape.expectObject(input, at, INCLUDE_KEYS);
    return {
      ...this.rows(include, at, depth + 1),
      name,
      filter: this.trees.filter(include.filters, `${at}.filters`),
      limit: limitOf(include.limit, `${at}.limit`),
    };
  }

  private page(input: unknown): PageNode {
    const page = shape.expectObject(input, 'page', ['size', ...POSITIONS]);
    const given = POSITIONS.filter((key) => !shape.isAbsent(page[key]) && page[key] !== '');
    if (given.length > 1) {
      const message = `A page has one of number, after and before, not ${given.join(' and ')}.`;
      throw new QueryError('invalid_request', message, 'page');
    }
    const size = wholeNumber(page.size ?? firstPage(this.limits).size, 1, 'page.size');
    enforce(this.limits, 'pageSize', size, 'page.size');
    const [side] = given;
    if (side !== 'after' && side !== 'before') {
      return { size, number: side ? wholeNumber(page.number, 1, 'page.number') : 1 };
    }
    const value = shape.expectString(page[side], `page.${side}`);
    return { size, number: 1, cursor: { side, value, [CONDITION]: true } };
  }

  private facets(input: unknown): FacetNode[] {
    const entries: [string, unknown][] = shape.isObject(input)
      ? Object.entries(input)
      : distinctNames(input, 'facets').map((path) => [path, {}]);
    enforce(this.limits, 'aggregations', entries.length, 'facets');
    return entries.map(([path, options]) => {
      const at = shape.child('facets', path);
      const { limit, search } = shape.expectObject(options ?? {}, at, ['limit', 'search']);
      return {
        at,
        path,
        limit: limitOf(limit, `${at}.limit`),
        search: foldText(this.trees.searchText(search ?? '', `${at}.search`)).trim() || undefined,
      };
    });
  }
}

/** A name that is sent twice would be the same key of the answer, so it counts once. */
const distinctNames = (input: unknown, at: string): string[] => [
  ...new Set(shape.nameList(input, at)),
];

/** As in an aggregation, a limit of 0 limits nothing. */
function limitOf(value: unknown, at: string): number | undefined {
  return shape.isAbsent(value) ? undefined : wholeNumber(value, 0, at) || undefined;
}

/** It may come as text, as it does from a query string or a form. */
function wholeNumber(value: unknown, least: number, at: string): number {
  const number = typeof value === 'string' && /^\s*\d+\s*$/.test(value) ? Number(value) : value;
  if (Number.isSafeInteger(number) && (number as number) >= least) return number as number;
  const message = `Expected a whole number of at least ${least}, not ${quote(value)}.`;
  throw new QueryError('invalid_value', message, at);
}
