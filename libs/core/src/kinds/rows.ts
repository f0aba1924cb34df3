import { invalidRequest } from '../errors.js';
import type { Limits } from '../limits.js';
import type { RowsQuery } from '../model/rows.js';
import type { Page } from '../model/types.js';
import { firstPage } from '../parse/page.js';
import { singleParameter, translateRowsQueryString } from '../parse/query-string.js';
import { type ParsedRows, parseRows } from '../parse/rows.js';
import { isAbsent, isObject } from '../parse/shape.js';
import { presentRows } from '../present/rows.js';
import type { Style } from '../present/values.js';
import { rowColumns, type TableColumn } from '../resolve/columns.js';
import { Zone } from '../values/zone.js';
import type { RowsAnswer } from '../wire/index.js';
import type { Question, RequestKind, Resolved } from './kind.js';

export interface ResolvedRows extends Resolved {
  readonly query: RowsQuery;
  readonly columns: readonly TableColumn[];
  readonly style: Style;
  readonly limits: Limits;
  readonly cursor?: string;
  /** Set if the answer links to its neighbours by their numbers. */
  readonly page?: Page;
}

/** A request for rows. */
export const ROWS: RequestKind<RowsAnswer, ParsedRows, ResolvedRows> = {
  name: 'rows',
  operation: 'rows',

  fromQueryString(parameters, { filterParameter, isTable, pageSize, ignoreParameters = [] }) {
    const options = { pageSize, ignoreParameters: [filterParameter, ...ignoreParameters] };
    const asked = translateRowsQueryString(parameters, options);
    const body = isTable
      ? asked
      : { ...asked, page: asked.page ?? { size: pageSize }, count: true };
    return { body, alsoFilter: singleParameter(parameters, filterParameter), django: {} };
  },

  isExport: (body) => !isObject(body) || isAbsent(body.page),

  parse({ body, alsoFilter, form }, { limits }) {
    const request = parseRows(body, limits, alsoFilter);
    if (form !== 'json') refuseWhatNoTableHolds(request, form);
    return request;
  },

  async resolve(request, { form, django, withDeleted, headers }, resolution, settings) {
    const { plans, exactAsStrings, cursorSecret } = settings;
    const { limits } = resolution;
    const page = request.page ?? firstPage(limits);
    const hasCursors = (form === 'json' && !django) || !!page.cursor;
    const options = { page: form === 'export' ? undefined : page, withDeleted, hasCursors };
    const query = await plans.rows(request, resolution, options, cursorSecret);
    return {
      query,
      columns: await rowColumns(query, resolution, headers),
      style: { zone: Zone.named(query.zone), exactAsStrings, durations: 'iso' },
      limits,
      cursor: page.cursor?.value,
      page: django && page,
    };
  },

  async present(resolved, result, interruption) {
    const { query, columns, page } = resolved;
    const data = await presentRows(query, result, resolved, interruption);
    const numbered = page && { ...page, count: data.count ?? 0 };
    return { columns, rows: data.results, data, numbered };
  },
};

/** To pass over one of these would give an answer that lacks what was asked for. */
function refuseWhatNoTableHolds({ count, facets, page }: ParsedRows, form: Question['form']): void {
  const key = count ? 'count' : facets?.length ? 'facets' : form === 'export' && page && 'page';
  if (!key) return;
  const table = form === 'export' ? 'A stream of all rows' : 'A table';
  throw invalidRequest(`${table} has no place for ${key}.`, key);
}
