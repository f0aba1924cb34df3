import { trace } from '@opentelemetry/api';
import { BasicTracerProvider } from '@opentelemetry/sdk-trace-base';
import { AggregationService, ColumnStoreService } from 'nestjs-complex-filter';
import { RESTRICTED } from '../language/properties/visibility.js';
import { everyApp } from '../support/app.js';

/** From now on, each application has a loaded column store that answers all that it can. */
export function forceColumnStore(): void {
  everyApp.options = { columnStore: { minRows: 0 } };
  everyApp.staysLocal = true;
  everyApp.started = async (app) => {
    const store = app.get(ColumnStoreService);
    await store.install();
    await store.ready();
  };
}

export interface Call {
  operation: string;
  source: string;
  reason?: string;
}

/** The calls that succeed from now on, as telemetry reports them. */
export function recordSources(): Call[] {
  const calls: Call[] = [];
  const nothing = async () => {};
  function onEnd({ attributes }: any): void {
    if (attributes['error.type']) return;
    calls.push({
      operation: attributes['db.operation.name'],
      source: attributes['complex_filter.source'],
      reason: attributes['complex_filter.column_store.reason'],
    });
  }
  const recorder = { onEnd, onStart() {}, forceFlush: nothing, shutdown: nothing };
  trace.disable();
  trace.setGlobalTracerProvider(new BasicTracerProvider({ spanProcessors: [recorder] }));
  return calls;
}

/**
 * Does both. The properties' scope reads a hidden column, which the copy takes only once a statement
 * has needed it. Their applications live for a moment, so each is asked once before the count.
 */
export function forceForProperties(): Call[] {
  forceColumnStore();
  const [calls, { started }] = [recordSources(), everyApp];
  everyApp.started = async (app) => {
    await started!(app);
    const before = calls.length;
    const request = { aggregations: { n: { type: 'count' } } } as const;
    await app.get(AggregationService).aggregate('user', request, { user: { id: RESTRICTED } });
    await app.get(ColumnStoreService).ready();
    calls.length = before;
  };
  return calls;
}

/** Prints how many the copy answered and why not the others, and gives its share. */
export function shareOfCopy(title: string, calls: readonly Call[]): number {
  const answered = calls.filter(({ source }) => source === 'column-store').length;
  const reasons = new Map<string | undefined, number>();
  for (const { reason } of calls) if (reason) reasons.set(reason, (reasons.get(reason) ?? 0) + 1);
  const lines = [...reasons].map(([reason, count]) => `  ${count}: ${reason}\n`);
  process.stderr.write(
    `The copy answered ${answered} of ${calls.length} ${title}.\n${lines.join('')}`,
  );
  return answered / calls.length;
}
