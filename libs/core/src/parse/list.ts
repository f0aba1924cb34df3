import { enforce, type Limits } from '../limits.js';
import { nameList, optionalString } from './shape.js';
import type { FilterNode } from './syntax.js';
import { TreeParser } from './tree-parser.js';

/** What a list route or `FilterService` is asked, as it was sent. */
export interface ListRequest {
  /** Each is a tree, its JSON text or nothing. A row must pass them all. */
  readonly filters: readonly unknown[];
  readonly ordering?: unknown;
  readonly timezone?: unknown;
}

export interface ParsedList {
  readonly filter: FilterNode;
  readonly ordering: readonly string[];
  readonly timezone?: string;
}

export function parseList(request: ListRequest, limits: Limits): ParsedList {
  const trees = new TreeParser(limits);
  const operands = request.filters.flatMap((filter) => trees.filter(filter, 'filters') ?? []);
  const ordering = nameList(request.ordering, 'ordering');
  enforce(limits, 'keys', ordering.length, 'ordering');
  return {
    filter: { kind: 'and', operands },
    ordering,
    timezone: optionalString(request.timezone, 'timezone'),
  };
}
