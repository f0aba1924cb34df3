import { QueryError } from '../errors.js';
import { translateRowQueryString } from '../parse/query-string.js';
import { type ParsedRows, parseRow } from '../parse/rows.js';
import type { RequestKind } from './kind.js';
import { type ResolvedRows, ROWS } from './rows.js';

/** A request for one row by its key. It is a page of rows that has one more condition. */
export const ROW: RequestKind<Record<string, unknown>, ParsedRows, ResolvedRows> = {
  name: 'rows',
  operation: 'rows',

  fromQueryString: (parameters, { key, ignoreParameters }) => ({
    body: { key, ...translateRowQueryString(parameters, ignoreParameters) },
  }),

  parse: ({ body }, { limits }) => parseRow(body, limits),

  // Like a table, one row has no place for cursors.
  resolve: (request, question, resolution, settings) =>
    ROWS.resolve(request, { ...question, form: 'table' }, resolution, settings),

  async present(resolved, result, interruption) {
    const page = await ROWS.present(resolved, result, interruption);
    // The statement finds neither a missing row nor a hidden one, so nothing tells them apart.
    if (!page.rows.length) throw new QueryError('not_found', 'There is no row with this key.');
    return { ...page, data: page.rows[0] };
  },
};
