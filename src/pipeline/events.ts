import { isPlainObject, parseJson, type Question, type RequestKind } from '@lib/core';
import type { CallStats } from '../running/telemetry.js';
import type { QueryEvent } from './types.js';

/** Who asked what. */
export interface Asking extends Pick<QueryEvent, 'resource' | 'userId'> {
  readonly kind: RequestKind;
  readonly question: Question;
}

export function eventOf({ kind, question, ...asking }: Asking, stats: CallStats): QueryEvent {
  const { started, rows, sql, source, age } = stats;
  return {
    kind: kind.name,
    ...asking,
    duration: performance.now() - started,
    rows,
    request: requestOf(question),
    sql,
    source,
    ...(source === 'cache' && { age }),
  };
}

/** The body that asks the same without a query string. */
function requestOf({ body, alsoFilter, django }: Question): unknown {
  if (!isPlainObject(body) || !(alsoFilter || django)) return body;
  try {
    const trees = [body.filters, alsoFilter]
      .map((tree) => (typeof tree === 'string' ? parseJson(tree.trim() || '{}', 'filters') : tree))
      .filter((tree) => Object.keys(tree ?? {}).length);
    const filters = trees.length > 1 ? { type: 'and', data: trees } : trees[0];
    const page = django?.page ? { number: django.page.number, size: django.page.size } : body.page;
    // A query string's values come in wrappers, which their JSON leaves behind.
    return JSON.parse(JSON.stringify({ ...body, filters, page }));
  } catch {
    // The request has been refused for it, and the event's error says why.
    return body;
  }
}
