import { context, metrics, SpanKind, SpanStatusCode, trace } from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import {
  AggregationTemporality,
  InMemoryMetricExporter,
  MeterProvider,
  PeriodicExportingMetricReader,
} from '@opentelemetry/sdk-metrics';
import {
  BasicTracerProvider,
  InMemorySpanExporter,
  SimpleSpanProcessor,
} from '@opentelemetry/sdk-trace-base';
import { AggregationService } from 'nestjs-complex-filter';
import { startHelpdesk, type TestApp } from '../support/index.js';
import { COUNT, tickets, where } from '../support/kit.js';

const spans = new InMemorySpanExporter();
const measured = new InMemoryMetricExporter(AggregationTemporality.DELTA);
const reader = new PeriodicExportingMetricReader({ exporter: measured, exportIntervalMillis: 1e9 });
let helpdesk: TestApp;

beforeAll(async () => {
  helpdesk = await startHelpdesk({ options: { cache: { ttl: 60_000 } } });
  // An SDK that starts after the application is found all the same.
  await helpdesk.post('/aggregation/tag', COUNT);
  context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
  trace.setGlobalTracerProvider(
    new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(spans)] }),
  );
  metrics.setGlobalMeterProvider(new MeterProvider({ readers: [reader] }));
});
beforeEach(async () => {
  await reader.forceFlush();
  spans.reset();
  measured.reset();
});
afterAll(async () => {
  await helpdesk.close();
  await reader.shutdown();
  for (const api of [trace, metrics, context]) api.disable();
});

async function histograms() {
  await reader.forceFlush();
  const all = measured.getMetrics().flatMap(({ scopeMetrics }) => scopeMetrics[0].metrics);
  return Object.fromEntries(
    all.map(({ descriptor, dataPoints }) => [descriptor.name, dataPoints as any[]]),
  );
}

it("gives a span and histograms for a statement, and marks the cache's hit", async () => {
  const request = { ...COUNT, group_by: 'state', filters: where('created_at__year', '>', 1990) };
  const states = new Set(tickets.map(({ state }) => state)).size;
  await helpdesk.post('/aggregation/ticket', request);
  await helpdesk.post('/aggregation/ticket', request);
  const [miss, hit] = spans.getFinishedSpans();
  const common = {
    'db.system.name': 'postgresql',
    'db.operation.name': 'aggregate',
    'db.collection.name': 'ticket',
    'complex_filter.resource': 'ticket',
  };
  expect([miss.name, miss.kind]).toEqual(['aggregate ticket', SpanKind.CLIENT]);
  expect(miss.attributes).toEqual({
    ...common,
    'db.response.returned_rows': states,
    'complex_filter.source': 'database',
    'complex_filter.rewrites': expect.arrayContaining(['date-ranges']),
    'complex_filter.compile.duration': expect.any(Number),
    'complex_filter.queue.duration': expect.any(Number),
    'complex_filter.database.duration': expect.any(Number),
  });
  expect(hit.attributes).toMatchObject({
    'complex_filter.source': 'cache',
    'complex_filter.cache.age': expect.any(Number),
  });
  expect(hit.attributes['complex_filter.database.duration']).toBeUndefined();

  const points = await histograms();
  const sources = (name: string) =>
    points[name].map(({ attributes }) => attributes['complex_filter.source']);
  expect(sources('complex_filter.request.duration')).toEqual(['database', 'cache']);
  expect(sources('complex_filter.compile.duration')).toEqual(['database', 'cache']);
  expect(sources('complex_filter.queue.duration')).toEqual(['database']);
  // The instrumentation of pg counts the same statement under this name.
  expect(Object.keys(points)).not.toContain('db.client.operation.duration');
  expect(points['complex_filter.database.duration']).toMatchObject([
    {
      attributes: common,
      value: { count: 1, sum: miss.attributes['complex_filter.database.duration'] },
    },
  ]);
  expect(points['db.client.response.returned_rows'][0].value.sum).toBe(states);
});

it("gives an error's code, and none of a client's values or names", async () => {
  const annotations = { secret: { call: 'cast', args: [{ field: 'title' }, 'integer'] } };
  const filters = where('title', '!=', 'secret');
  await helpdesk.post('/aggregation/ticket', {
    aggregations: { secret: { type: 'count' } },
    filters,
  });
  await helpdesk.post('/aggregation/ticket', { ...COUNT, group_by: 'secret' });
  await helpdesk.post('/aggregation/ticket', { ...COUNT, annotations, group_by: 'secret' });
  await helpdesk.get('/ticket', { filters });
  const finished = spans.getFinishedSpans();
  expect(
    finished.map(({ name, status, attributes }) => [name, status.code, attributes['error.type']]),
  ).toEqual([
    ['aggregate ticket', SpanStatusCode.UNSET, undefined],
    ['aggregate ticket', SpanStatusCode.ERROR, 'unknown_field'],
    ['aggregate ticket', SpanStatusCode.ERROR, 'invalid_value'],
    ['list ticket', SpanStatusCode.UNSET, undefined],
  ]);
  const points = await histograms();
  expect(
    points['complex_filter.request.duration'].map(({ attributes }) => attributes['error.type']),
  ).toContain('unknown_field');
  const exported = finished.map(({ name, status, attributes, events }) => [
    name,
    status,
    attributes,
    events,
  ]);
  expect(JSON.stringify([exported, points])).not.toMatch(/secret|SELECT/);
});

it("puts its span under the caller's", async () => {
  const parent = await trace.getTracer('application').startActiveSpan('report', async (span) => {
    await helpdesk.app.get(AggregationService).aggregate('tag', COUNT as any);
    return span;
  });
  expect(spans.getFinishedSpans()[0].parentSpanContext?.spanId).toBe(parent.spanContext().spanId);
});
