import { createHash, type Hash } from 'node:crypto';
import { type AnswerTable, enforce, QueryError } from '@lib/core';
import { Inject, Injectable } from '@nestjs/common';
import { CSV_TYPE, type CsvOptions, csvPieces } from '../http/csv.js';
import { varyByAccept } from '../http/format.js';
import { statusIfMatched } from '../http/freshness.js';
import { JSON_TYPE, jsonPieces } from '../http/json.js';
import { measure } from '../http/measure.js';
import { closed, isClosed, rawOf } from '../http/messages.js';
import { dropIfStalled } from '../http/readers.js';
import { keepText, LONG, takeOver } from '../http/take-over.js';
import { XLSX_TYPE } from '../../libs/xlsx/src/parts.js';
import { Workbook } from '../http/xlsx/workbook.js';
import { Setup } from '../settings/setup.js';
import type { RouteContext } from './route-context.js';

/** How many answers of the largest size may wait for their clients to read them. */
const LARGEST_UNSENT = 3;

interface Freshness {
  /** Milliseconds since the oldest result in the answer was read. Unset without the cache. */
  readonly age?: number;
  /** Set if the answer is sent even though the deadline has passed. */
  readonly isLate?: boolean;
}

/**
 * The last step of a route: it holds an answer to `limits.answerBytes`, marks one that the cache
 * may have given, and has a long one written in pieces. Each method gives what the handler returns.
 */
@Injectable()
export class Replies {
  private unsent = 0;

  constructor(@Inject(Setup) private readonly setup: Setup) {}

  async json<T>(body: T, context: RouteContext, { age, isLate }: Freshness): Promise<T> {
    const deadline = isLate ? undefined : context.deadline;
    const hash = hashFor(age);
    const see = hash && ((piece: string) => hash.update(piece));
    const bytes = await measure(jsonPieces(body), this.setup.limits, deadline, see);
    if (this.settle(context, bytes, hash, age) && bytes > LONG) {
      takeOver(context.response, (final) =>
        isJson(final) ? { type: JSON_TYPE, body: jsonPieces(final) } : undefined,
      );
    }
    return body;
  }

  async csv(
    table: AnswerTable,
    name: string,
    format: CsvOptions,
    context: RouteContext,
    { age }: Freshness,
  ): Promise<string> {
    const hash = hashFor(age);
    let text = '';
    const see = (piece: string): unknown => ((text += piece), hash?.update(piece));
    const bytes = await measure(csvPieces(table, format), this.setup.limits, context.deadline, see);
    return this.settle(context, bytes, hash, age)
      ? keepText(context.response, CSV_TYPE, text, `${name}.csv`)
      : text;
  }

  /**
   * The rows are all in memory, and the file is smaller, so it is made before any of it is sent.
   * The handler gets nothing to return, since no interceptor can wrap a workbook.
   */
  async workbook(
    tables: readonly (readonly [name: string, table: AnswerTable])[],
    name: string,
    context: RouteContext,
    { age }: Freshness,
  ): Promise<void> {
    const hash = hashFor(age);
    const body: (string | Buffer)[] = [];
    let length = 0;
    const workbook = new Workbook((piece) => {
      enforce(this.setup.limits, 'answerBytes', (length += piece.length));
      hash?.update(piece);
      body.push(piece);
    });
    try {
      for (const [sheet, table] of tables) await context.deadline.race(workbook.add(table, sheet));
      await workbook.end();
    } finally {
      workbook.close();
    }
    if (!this.settle(context, length, hash, age)) return;
    takeOver(context.response, () => ({ type: XLSX_TYPE, fileName: `${name}.xlsx`, body, length }));
  }

  /** Sets the headers. False if the client has this answer already, and gets only a status. */
  private settle(context: RouteContext, bytes: number, hash?: Hash, age = 0): boolean {
    const { request, response } = context;
    if (bytes > LONG) this.reserve(context, bytes);
    varyByAccept(response);
    const tag = hash && `"${hash.digest('base64url')}"`;
    if (tag) {
      response.header('ETag', `W/${tag}`);
      response.header('Age', String(Math.floor(age / 1000)));
      // A browser must ask again each time, since the guards have a say. A proxy may keep nothing.
      if (!response.getHeader('Cache-Control'))
        response.header('Cache-Control', 'private, no-cache');
    }
    const status = statusIfMatched(request, tag);
    if (status) takeOver(response, () => ({ status }));
    return !status;
  }

  /** An answer stays in memory until it has been read, so slow readers must not pile up. */
  private reserve({ response }: RouteContext, bytes: number): void {
    const { answerBytes, readerTimeout } = this.setup.limits;
    const raw = rawOf(response);
    if (isClosed(raw)) return;
    if (this.unsent + bytes > answerBytes * LARGEST_UNSENT) {
      const message =
        `Too many large answers wait for their readers: together they may take ${LARGEST_UNSENT} ` +
        'times limits.answerBytes. Try again.';
      throw new QueryError('overloaded', message);
    }
    this.unsent += bytes;
    void closed(raw).then(() => (this.unsent -= bytes));
    dropIfStalled(raw, readerTimeout);
  }
}

const hashFor = (age?: number): Hash | undefined =>
  age === undefined ? undefined : createHash('sha256');

/** An interceptor may have made a text, a buffer or a stream of the answer. */
const isJson = (body: unknown): boolean =>
  typeof body === 'object' && body !== null && !Buffer.isBuffer(body) && !('pipe' in body);
