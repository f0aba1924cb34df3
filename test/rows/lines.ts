import { once } from 'node:events';
import { get, type IncomingMessage } from 'node:http';
import { AggregationService, type QueryEvent } from 'nestjs-complex-filter';
import { Column, Entity, ManyToOne, OneToMany, PrimaryColumn } from 'typeorm';
import { type AppSetup, columnTypes, signIn, startApp } from '../support/index.js';

@Entity('line')
export class Line {
  @PrimaryColumn('integer') id!: number;
  @Column({ ...columnTypes.label }) body!: string;
  @ManyToOne(() => Line, { createForeignKeyConstraints: false }) parent?: Line;
  @OneToMany(() => Line, (line) => line.parent) children!: Line[];
}

export type LinesApp = Awaited<ReturnType<typeof startLines>>;

/** An application with a line for each of `bodies`. Their ids count from 1. */
export async function startLines(bodies: readonly string[], setup: AppSetup = {}) {
  const app = await startApp({
    ...setup,
    entities: [Line],
    options: { resources: [Line], ...setup.options },
    async seed(dataSource) {
      const rows = bodies.map((body, index) => `(${index + 1}, '${body}')`);
      while (rows.length) {
        await dataSource.query(`INSERT INTO line (id, body) VALUES ${rows.splice(0, 500).join()}`);
      }
      await setup.seed?.(dataSource);
    },
    async configure(nest) {
      nest.useGlobalGuards(signIn);
      await setup.configure?.(nest);
    },
  });
  const ended: QueryEvent[] = [];
  app.app.get(AggregationService).events.subscribe((event) => ended.push(event));
  return { ...app, ended: ended as (QueryEvent & { error?: any })[] };
}

export const copies = (count: number, body: string): string[] => Array(count).fill(body);

/** Selects the id, and as `wide` the body with each x multiplied by each of the factors. */
export const widened = (...factors: number[]) => ({
  select: 'id,wide',
  annotations: {
    wide: factors.reduce<any>(
      (text, factor) => ({ call: 'replace', args: [text, 'x', 'x'.repeat(factor)] }),
      { field: 'body' },
    ),
  },
});

export const EXPORT = '/aggregation/line/rows?format=csv';

/** Starts an export, and reads nothing of it. */
export async function stalled(base: string, user?: number): Promise<IncomingMessage> {
  const headers = user ? { 'x-user-id': user } : {};
  const [response] = await once(get(`${base}${EXPORT}&select=id,body`, { headers }), 'response');
  return response.on('error', () => {});
}

/** The bytes of a CSV file that has the id and one text of these lengths, under this header. */
export const csvBytes = (header: string, lengths: readonly number[]): number =>
  lengths.reduce((sum, length, i) => sum + `${i + 1},\r\n`.length + length, header.length + 2);

export async function bytesIn(body: AsyncIterable<Uint8Array>): Promise<number> {
  let bytes = 0;
  for await (const chunk of body) bytes += chunk.length;
  return bytes;
}
