import { QueryError, type Resource } from '@lib/core';
import type { Dialect } from '@lib/sql';
import type { RunStats } from '@lib/run';
import { Inject, Injectable, type OnModuleInit } from '@nestjs/common';
import type * as OpenTelemetry from '@opentelemetry/api';
import { QueryException } from '../http/query-exception.js';
import { Setup } from '../settings/setup.js';

/** `list` is the statement of a `@Filterable` route, under `filter.run`. */
export type Operation = 'aggregate' | 'rows' | 'explain' | 'list';

export interface CallStats extends RunStats {
  /** By `performance.now()`. */
  readonly started: number;
  /** In the answer. */
  readonly rows: number;
}

const compiling = ({ started, compiledAt }: CallStats) => compiledAt && compiledAt - started;

type Api = typeof OpenTelemetry;
type Attributes = OpenTelemetry.Attributes;

const NAME = 'nestjs-complex-filter';
/** The values of `db.system.name`. */
const SYSTEMS: Record<Dialect['name'], string> = {
  postgres: 'postgresql',
  mysql: 'mysql',
  mariadb: 'mariadb',
  sqlite: 'sqlite',
  duckdb: 'duckdb',
};
/**
 * The histograms of time, and what each records, in milliseconds. `db.client.operation.duration` is
 * left to the driver's instrumentation, or a statement would count twice in it.
 */
const DURATIONS = {
  'complex_filter.request.duration': ({ started }: CallStats) => performance.now() - started,
  'complex_filter.compile.duration': compiling,
  'complex_filter.queue.duration': ({ waiting }: CallStats) => waiting,
  'complex_filter.database.duration': ({ running }: CallStats) => running,
};
const SECONDS = [0.001, 0.005, 0.01, 0.05, 0.1, 0.5, 1, 5, 10];
const ROWS = [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10000];

/**
 * Reports each call as a span and in histograms, where `@opentelemetry/api` is installed. Only the
 * application's names go into them. An error's message can quote a client, so only its code does.
 */
@Injectable()
export class Telemetry implements OnModuleInit {
  private api?: Api;
  private tracer?: OpenTelemetry.Tracer;
  private meters?: { provider: OpenTelemetry.MeterProvider; record?: Recorder };

  constructor(@Inject(Setup) private readonly setup: Setup) {}

  async onModuleInit(): Promise<void> {
    this.api = await import('@opentelemetry/api').catch(() => undefined);
    this.tracer = this.api?.trace.getTracer(NAME);
  }

  trace<T>(operation: Operation, resource: Resource, stats: CallStats, work: () => Promise<T>) {
    const { api, tracer } = this;
    if (!api || !tracer) return work();
    const attributes: Attributes = {
      'db.system.name': SYSTEMS[this.setup.database.dialect.name],
      'db.operation.name': operation,
      'db.collection.name': resource.table.location.join('.'),
      'complex_filter.resource': resource.name,
    };
    const options = { kind: api.SpanKind.CLIENT, attributes };
    return tracer.startActiveSpan(`${operation} ${resource.name}`, options, async (span) => {
      const outcome: Attributes = {};
      try {
        return await work();
      } catch (error) {
        outcome['error.type'] = typeOf(error);
        span.setStatus({ code: api.SpanStatusCode.ERROR });
        throw error;
      } finally {
        if (stats.source) outcome['complex_filter.source'] = stats.source;
        if (span.isRecording()) span.setAttributes({ ...outcome, ...detailsOf(stats) });
        span.end();
        this.recorder(api)?.(stats, { ...attributes, ...outcome });
      }
    });
  }

  /** A meter, unlike a tracer, does not follow an SDK that is started after it was made. */
  private recorder(api: Api): Recorder | undefined {
    const provider = api.metrics.getMeterProvider();
    if (this.meters?.provider !== provider) {
      const meter = provider.getMeter(NAME);
      const isOff = meter === api.createNoopMeter();
      this.meters = { provider, record: isOff ? undefined : recorderOn(meter) };
    }
    return this.meters.record;
  }
}

type Recorder = (stats: CallStats, attributes: Attributes) => void;

function recorderOn(meter: OpenTelemetry.Meter): Recorder {
  const histogram = (name: string, unit: string, explicitBucketBoundaries: number[]) =>
    meter.createHistogram(name, { unit, advice: { explicitBucketBoundaries } });
  const rows = histogram('db.client.response.returned_rows', '{row}', ROWS);
  const durations = Object.entries(DURATIONS).map(
    ([name, read]) => [histogram(name, 's', SECONDS), read] as const,
  );
  return (stats, attributes) => {
    if (!attributes['error.type']) rows.record(stats.rows, attributes);
    for (const [duration, read] of durations) {
      const taken = seconds(read(stats));
      if (taken !== undefined) duration.record(taken, attributes);
    }
  };
}

const seconds = (milliseconds?: number): number | undefined => milliseconds && milliseconds / 1000;

const detailsOf = (stats: CallStats): Attributes => ({
  'db.response.returned_rows': stats.rows,
  'complex_filter.rewrites': stats.rewrites && [...stats.rewrites],
  'complex_filter.column_store.reason': stats.columnStore?.reason,
  'complex_filter.compile.duration': seconds(compiling(stats)),
  'complex_filter.queue.duration': seconds(stats.waiting),
  'complex_filter.database.duration': seconds(stats.running),
  'complex_filter.cache.age': stats.source === 'cache' ? seconds(stats.age) : undefined,
});

function typeOf(error: unknown): string {
  if (error instanceof QueryError || error instanceof QueryException) return error.code;
  return (error as object | undefined)?.constructor?.name ?? '_OTHER';
}
