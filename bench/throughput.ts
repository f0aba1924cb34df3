import autocannon from 'autocannon';
import { assertSameAnswers, inTurns, printTable, times } from './measure.js';
import { where } from './questions.js';
import type { Call, Stage } from './stage.js';

const RIVALS = ['By hand', 'nestjs-paginate', 'nestjs-query'] as const;

type Race = { name: string; ours: Call } & Partial<Record<(typeof RIVALS)[number], Call>>;

export const get = (path: string, query: Record<string, string>): Call => ({
  path: `${path}?${new URLSearchParams(query).toString()}`,
});

/**
 * The open tickets of one author, newest first, with one more condition in each contender's
 * language.
 */
function pageRace(
  name: string,
  more?: {
    path: string;
    operator: string;
    value: string | number;
    paginate: string;
    query: object;
  },
): Race {
  const conditions = [
    where('created_by', '=', 7),
    where('state', '=', 'open'),
    ...(more ? [where(more.path, more.operator, more.value)] : []),
  ];
  const filter = { createdBy: { id: { eq: 7 } }, state: { eq: 'open' }, ...more?.query };
  return {
    name,
    ours: get('/ours/page', {
      filters: JSON.stringify({ type: 'and', data: conditions }),
      ordering: '-created_at',
    }),
    'nestjs-paginate': get('/nestjs-paginate/page', {
      sortBy: 'createdAt:DESC',
      'filter.createdBy.id': '7',
      'filter.state': 'open',
      ...(more && { [`filter.${more.path}`]: more.paginate }),
    }),
    'nestjs-query': get('/nestjs-query/page', {
      query: JSON.stringify({ filter, sorting: [{ field: 'createdAt', direction: 'DESC' }] }),
    }),
  };
}

const AUTHORS = 2_000;

function statesRace(name: string, author: number): Race {
  const aggregations = { n: { type: 'count' }, cost: { type: 'sum', field: 'cost' } };
  const field = (name: string): object[] => [{ field: name, args: {} }];
  const aggregate = { groupBy: field('state'), count: field('id'), sum: field('cost') };
  return {
    name,
    ours: {
      path: '/aggregation/ticket',
      body: { aggregations, group_by: 'state', filters: where('created_by', '=', author) },
    },
    'By hand': { path: '/by-hand/states', body: { author } },
    'nestjs-query': {
      path: '/nestjs-query/states',
      body: { filter: { createdBy: { id: { eq: author } } }, aggregate },
    },
  };
}

/** In the URL or the body of a request, this stands for a random author. */
export const ANYBODY = 1_234;

const RACES: readonly Race[] = [
  statesRace("One author's tickets by state", 7),
  statesRace('The same, each time for another author', ANYBODY),
  {
    ...pageRace("A page of one author's tickets"),
    'By hand': get('/by-hand/page', { author: '7' }),
  },
  pageRace('The same, with a to-one filter', {
    ...{ path: 'service.name', operator: '=', value: 'Service 1' },
    ...{ paginate: 'Service 1', query: { service: { name: { eq: 'Service 1' } } } },
  }),
  pageRace('The same, with a to-many filter', {
    ...{ path: 'comments.minutes', operator: '>', value: 60 },
    ...{ paginate: '$gt:60', query: { comments: { minutes: { gt: 60 } } } },
  }),
];

export async function requestsPerSecond(
  { url }: Stage,
  { path, body }: Call,
  duration: number,
): Promise<number> {
  const headers = { 'content-type': 'application/json' };
  const json = body === undefined ? undefined : JSON.stringify(body);
  const anybody = (): string => String(1 + Math.floor(Math.random() * AUTHORS));
  const started = performance.now();
  const run = await autocannon({
    url: url + path,
    method: body ? 'POST' : 'GET',
    headers,
    duration,
    requests: [
      {
        setupRequest: (request) => ({
          ...request,
          path: path.replace(String(ANYBODY), anybody),
          body: json?.replace(String(ANYBODY), anybody),
        }),
      },
    ],
    connections: 8,
    sampleInt: 5,
  });
  if (run.non2xx || run.errors)
    throw new Error(`${path}: ${run.non2xx + run.errors} requests failed.`);
  return run['2xx'] / ((performance.now() - started) / 1000);
}

export async function printThroughput(stage: Stage, seconds: number): Promise<void> {
  const rows: string[][] = [];
  for (const race of RACES) {
    const calls = [race.ours, ...RIVALS.flatMap((rival) => race[rival] ?? [])];
    assertSameAnswers(race.name, await Promise.all(calls.map((call) => stage.ask(call))));
    // V8 needs a few thousand requests to compile a route.
    for (const call of calls) await requestsPerSecond(stage, call, seconds * 4);
    const rates = await inTurns(
      calls.map((call) => () => requestsPerSecond(stage, call, seconds)),
      11,
    );
    rows.push([
      race.name,
      rates[0].toFixed(0),
      ...RIVALS.map((rival) =>
        race[rival] ? times(rates[0] / rates[calls.indexOf(race[rival])]) : '',
      ),
    ]);
  }
  printTable('Requests per second', ['Request', 'Ours', ...RIVALS], rows);
}
