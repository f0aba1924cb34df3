// The one way from a request to its answer, for routes, batches and services:
//
//   parse → resolve → compile → run → present
import {
  type AnswerTable,
  presentBatch,
  type Presented,
  type Question,
  type RequestKind,
  type Resolved,
  type Resource,
  ROWS,
} from '@lib/core';
import { type Consumer, type Explanation, explanationOf } from '@lib/run';
import { prepare } from '@lib/sql';
import type { RootSource } from '@lib/typeorm';
import { Inject, Injectable } from '@nestjs/common';
import { Resolutions } from '../access/resolutions.js';
import { Setup } from '../settings/setup.js';
import { type Call, Calls, type RunContext } from './calls.js';

/** A question, and the rows that it is about. */
export interface SourcedQuestion extends Question {
  readonly source: RootSource;
}

@Injectable()
export class Pipeline {
  @Inject(Setup) private readonly setup!: Setup;
  @Inject(Resolutions) private readonly resolutions!: Resolutions;
  @Inject(Calls) private readonly calls!: Calls;

  /** `deliver` gives the answer its final form, and holds that to `limits.answerBytes`. */
  answer<Data, T>(
    kind: RequestKind<Data>,
    question: SourcedQuestion,
    context: RunContext,
    deliver: (answer: Presented<Data>, call: Call) => Promise<T>,
  ): Promise<T> {
    const { executor } = this.setup;
    return this.ask(kind, question, context, async (call) => {
      const { resolved, prepared, target } = await this.prepare(kind, question, context, call);
      const outcome = await executor.run(prepared, target, call);
      return executor.finish(outcome, call, async () => {
        const answer = await kind.present(resolved, outcome.rows, call.deadline);
        call.report({ rows: answer.rows.length });
        return deliver(answer, call);
      });
    });
  }

  explain(kind: RequestKind, question: SourcedQuestion, context: RunContext): Promise<Explanation> {
    const operation = { operation: 'explain' } as const;
    return this.calls.run(operation, this.resourceOf(question), context, async (call) => {
      const { prepared, target } = await this.prepare(kind, question, context, call);
      const outcome = await this.setup.executor.run(prepared, target, { ...call, explains: true });
      return explanationOf(outcome);
    });
  }

  /** Refuses what the request itself gives cause for, and reads no rows. */
  check(kind: RequestKind, question: SourcedQuestion, context: RunContext): Promise<unknown> {
    return this.ask(kind, question, context, (call) => this.prepare(kind, question, context, call));
  }

  /**
   * Hands all rows that pass to `consume`, a batch at a time. The first batch may be empty.
   * `finish` runs after the last, while the export still has its turn.
   */
  export(
    question: SourcedQuestion,
    context: RunContext,
    consume: (batch: AnswerTable) => Promise<unknown>,
    finish?: () => Promise<unknown>,
  ): Promise<void> {
    const { executor } = this.setup;
    return this.ask(ROWS, question, context, async (call) => {
      const { deadline } = call;
      const { resolved, prepared, target } = await this.prepare(ROWS, question, context, call);
      const { query, columns } = resolved;
      // An export that never gets its turn has its SQL in the event too.
      executor.compile(prepared, target, call);
      let count = 0;
      const present: Consumer = async (result) => {
        for await (const rows of presentBatch(query, result, resolved, deadline)) {
          call.report({ rows: (count += rows.length) });
          await deadline.race(consume({ columns, rows }));
        }
      };
      await executor.exports.run(call, async () => {
        // An included row can come anywhere in the result, so such a result is read whole.
        if (query.lists.length) {
          await present((await executor.run(prepared, target, { ...call, skipCache: true })).rows);
        } else {
          const consumerMayQuery = !context.response;
          await executor.stream(prepared, target, { ...call, consumerMayQuery }, present);
          if (!count) await present([]);
        }
        if (finish) await deadline.race(finish());
      });
    });
  }

  private ask<T>(
    kind: RequestKind,
    question: SourcedQuestion,
    context: RunContext,
    work: (call: Call) => Promise<T>,
  ): Promise<T> {
    const purpose = { operation: kind.operation, asked: { kind, question } };
    return this.calls.run(purpose, this.resourceOf(question), context, work);
  }

  private async prepare<Own extends Resolved>(
    kind: RequestKind<unknown, unknown, Own>,
    { source, ...asked }: SourcedQuestion,
    context: RunContext,
    call: Call,
  ) {
    const { setup } = this;
    const question = { ...asked, withDeleted: source.withDeleted };
    const resolve = async (): Promise<Own> => {
      const resolution = await this.resolutions.open(this.resourceOf({ source }), context);
      return kind.resolve(kind.parse(question, resolution), question, resolution, setup.forKinds);
    };
    // Guards and scopes are the application's code, which may never answer.
    const resolved = await call.deadline.race(resolve());
    const { query, mostRows } = resolved;
    const { skipRewrites } = context;
    const prepared = prepare(query, { roots: source.roots?.text, mostRows, skipRewrites });
    return { resolved, prepared, target: setup.database.targetOf(source, call) };
  }

  private resourceOf({ source }: Pick<SourcedQuestion, 'source'>): Resource {
    return this.setup.catalog.resourceOf(source.table);
  }
}
