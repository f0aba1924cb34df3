import { invalidRequest, quote } from '../errors.js';
import { enforce, type Limits } from '../limits.js';
import { foldText } from '../values/folding.js';
import { numberedPage, parsePage } from './page.js';
import * as shape from './shape.js';
import {
  type Annotation,
  type FilterNode,
  type PageNode,
  SLOTS,
  type TimeSettings,
  type WithSlots,
} from './syntax.js';
import { CALENDAR_KEYS, TreeParser } from './tree-parser.js';

const SHAPE_KEYS = ['select', 'include', 'filters', 'order_by'];
const INCLUDE_KEYS = [...SHAPE_KEYS, 'limit', 'offset'];
const FACET_KEYS = ['limit', 'search', 'label'];
const ROW_KEYS = ['key', 'select', 'include', 'timezone'];
const KEY_TYPES = ['string', 'number', 'bigint', 'boolean'];
const OF_ROOT_ALONE = ['search', 'annotations', 'page', 'count', 'facets', ...CALENDAR_KEYS];

/** In `select`, it leaves the columns to the resource. */
export const DEFAULT_COLUMNS = '*';

/** What the root rows and included rows have in common. `at` is their place in the request. */
export interface RowsNode {
  readonly at: string;
  /** Paths, and `DEFAULT_COLUMNS`. */
  readonly select: readonly string[];
  readonly includes: readonly IncludeNode[];
  readonly orderBy: readonly string[];
}

export interface IncludeNode extends RowsNode {
  readonly name: string;
  readonly filter?: FilterNode;
  readonly limit?: number;
  readonly offset: number;
}

export interface FacetNode {
  readonly at: string;
  readonly path: string;
  readonly label?: string;
  readonly limit?: number;
  /** Folded. Absent if it is blank. */
  readonly search?: string;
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
  /** Set where one row is asked for: its primary key, or a list of that key's parts. */
  readonly key?: WithSlots & { readonly value: unknown };
}

/** `alsoFilter` is a filter from elsewhere, such as the query string, that the rows pass too. */
export function parseRows(body: unknown, limits: Limits, alsoFilter?: unknown): ParsedRows {
  return new RowsParser(limits).request(body, alsoFilter);
}

/** Parses a request for the row that has the primary key `key`. */
export function parseRow(body: unknown, limits: Limits): ParsedRows {
  const { key, ...request } = shape.expectObject(body, '', ROW_KEYS);
  const parts: unknown[] = Array.isArray(key) ? key : [key];
  for (const part of parts) {
    if (KEY_TYPES.includes(typeof part) || part instanceof Date) continue;
    throw invalidRequest(`A key is a text, a number or a date, not ${quote(part)}.`, 'key');
  }
  const page = numberedPage(1, 1);
  return { ...parseRows(request, limits), page, key: { value: key, [SLOTS]: ['value'] } };
}

class RowsParser {
  private columns = 0;
  private includes = 0;
  private readonly trees: TreeParser;

  constructor(private readonly limits: Limits) {
    this.trees = new TreeParser(limits);
  }

  request(body: unknown, alsoFilter: unknown): ParsedRows {
    const request = shape.expectObject(body, '', [...SHAPE_KEYS, ...OF_ROOT_ALONE]);
    const filters = [request.filters, alsoFilter].flatMap((tree) =>
      membersOf(this.trees.filter(tree, 'filters')),
    );
    return {
      ...this.rows(request, '', 1),
      conditions: [...filters, this.trees.search(request.search ?? '', 'search')],
      annotations: this.trees.annotations(request.annotations, 'annotations'),
      page: this.page(request.page),
      count: shape.optionalBoolean(request.count, 'count') ?? false,
      facets: shape.isAbsent(request.facets) ? undefined : this.facets(request.facets),
      ...this.trees.calendar(request),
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
      select: select.length || Array.isArray(input.select) ? select : [DEFAULT_COLUMNS],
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
      offset: shape.wholeNumber(include.offset ?? 0, 0, `${at}.offset`),
    };
  }

  private page(input: unknown): PageNode | undefined {
    const page = parsePage(input, this.limits, ['after', 'before']);
    enforce(this.limits, 'pageSize', page?.size ?? 0, 'page.size');
    return page;
  }

  private facets(input: unknown): FacetNode[] {
    const entries: [string, unknown][] = shape.isObject(input)
      ? Object.entries(input)
      : distinctNames(input, 'facets').map((path) => [path, {}]);
    enforce(this.limits, 'aggregations', entries.length, 'facets');
    return entries.map(([path, options]) => {
      const at = shape.child('facets', path);
      const { limit, search, label } = shape.expectObject(options ?? {}, at, FACET_KEYS);
      return {
        at,
        path,
        label: shape.optionalString(label, `${at}.label`)?.trim(),
        limit: limitOf(limit, `${at}.limit`),
        search: foldText(this.trees.searchText(search ?? '', `${at}.search`)).trim() || undefined,
      };
    });
  }
}

/** The members of the top `and`, and of each `and` among them. */
const membersOf = (node: FilterNode | undefined): FilterNode[] =>
  node?.kind === 'and' ? node.operands.flatMap(membersOf) : node ? [node] : [];

/** A name that is sent twice would be the same key of the answer, so it counts once. */
const distinctNames = (input: unknown, at: string): string[] => [
  ...new Set(shape.nameList(input, at)),
];

/** As in an aggregation, a limit of 0 limits nothing. */
function limitOf(value: unknown, at: string): number | undefined {
  return shape.isAbsent(value) ? undefined : shape.wholeNumber(value, 0, at) || undefined;
}
