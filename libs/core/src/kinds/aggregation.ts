import { invalidValue } from '../errors.js';
import type { AggregationQuery } from '../model/query.js';
import { alsoFilterIn, translateQueryString } from '../parse/query-string.js';
import { parseRequest } from '../parse/request.js';
import type { ParsedRequest } from '../parse/syntax.js';
import { type Answer, dataOf, present, type Presentation } from '../present/answer.js';
import { leastRowBytes, showsEveryRow } from '../present/size.js';
import { type Interruption, mapInSlices } from '../present/slices.js';
import { groupColumns, type TableColumn } from '../resolve/columns.js';
import { Zone } from '../values/zone.js';
import type { AggregationAnswer, AnswerRow } from '../wire/index.js';
import type { Question, RequestKind, Resolved } from './kind.js';

interface ResolvedAggregation extends Resolved {
  readonly query: AggregationQuery;
  readonly question: Question;
  readonly presentation: Presentation;
  readonly columnOf: (name: string) => TableColumn;
}

/** A request for numbers. */
export const AGGREGATION: RequestKind<AggregationAnswer, ParsedRequest, ResolvedAggregation> = {
  name: 'aggregation',
  operation: 'aggregate',

  fromQueryString(parameters, options) {
    const { filterParameter, ignoreParameters: ignored = [] } = options;
    const ignoreParameters = [filterParameter, ...ignored];
    const { body, page } = translateQueryString(parameters, { ...options, ignoreParameters });
    const alsoFilter = alsoFilterIn(parameters, filterParameter, ignored);
    return { body, alsoFilter, django: { page, isList: options.ungrouped === 'list' } };
  },

  parse: ({ body, alsoFilter }, { environment }) => parseRequest(body, environment, alsoFilter),

  async resolve(request, question, resolution, { plans, exactAsStrings }) {
    const { django, withDeleted, form, headers } = question;
    const { environment, limits } = resolution;
    const query = await plans.aggregation(request, resolution, {
      ...django,
      companionName: django && ((_, name) => name),
      withDeleted,
    });
    const durations = django ? 'seconds' : 'iso';
    const style = { zone: Zone.named(query.zone), exactAsStrings, durations } as const;
    const fiscalYearStart = request.fiscalYearStart ?? environment.fiscalYearStart;
    const drillDown = request.drillDown && {
      ...request.drillDown,
      settings: {
        timezone: query.zone,
        week_start: request.weekStart ?? environment.weekStart,
        ...(fiscalYearStart && { fiscal_year_start: fiscalYearStart }),
        ...(resolution.usesNow && { now: resolution.caller.now.toISOString() }),
      },
    };
    // Where few rows fit in an answer, the database can refuse before it makes the others. A row of
    // a table does not repeat the names.
    const rowBytes = form === 'json' ? leastRowBytes(query, drillDown) : 0;
    const mostRows = Math.min(limits.rows, Math.floor(limits.answerBytes / rowBytes));
    return {
      query,
      question,
      mostRows: mostRows < limits.rows && showsEveryRow(query) ? mostRows : undefined,
      presentation: { style, limits, drillDown, mostRows, rowBytes },
      columnOf: await groupColumns(request, query, resolution, headers),
    };
  },

  async present({ query, question, presentation, columnOf }, result, interruption) {
    const { django, mapRow } = question;
    let answer = await present(query, result, presentation, interruption);
    const page = django?.page;
    // The count travels with the rows, so a page without any could only give a wrong one.
    if (page && page.number > 1 && !answer.rows.length) {
      throw invalidValue(`The answer has no page ${page.number}.`, 'page');
    }
    if (django?.isList && !answer.grouped) answer = asList(answer);
    if (mapRow && answer.rows.length) answer = await mapped(answer, mapRow, interruption);
    const { rows, rowCount: count = 0 } = answer;
    const columns = answer.columns.map(columnOf);
    return { columns, rows, data: dataOf(answer), numbered: page && { ...page, count } };
  },
};

function asList(answer: Answer): Answer {
  const rows = answer.rows.map((row) => ({ group: 'all', ...row }));
  return { ...answer, rows, grouped: true, columns: ['group', ...answer.columns] };
}

/** The columns that the mapper keeps stay in their order, and those that it adds follow. */
async function mapped(
  answer: Answer,
  mapRow: (row: AnswerRow) => AnswerRow,
  interruption: Interruption,
): Promise<Answer> {
  const names = new Set<string>();
  const map = (row: AnswerRow): AnswerRow => {
    const changed = mapRow(row);
    for (const name of Object.keys(changed)) names.add(name);
    return changed;
  };
  const rows = await mapInSlices(answer.rows, map, interruption);
  const kept = answer.columns.filter((name) => names.has(name));
  return { ...answer, rows, columns: [...new Set([...kept, ...names])] };
}
