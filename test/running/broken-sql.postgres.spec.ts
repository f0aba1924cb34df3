import { defineResource, sql } from 'nestjs-complex-filter';
import { Column, Entity, PrimaryColumn } from 'typeorm';
import { startApp } from '../support/index.js';
import { COUNT } from '../support/kit.js';
import { recordedLog } from '../support/recorded-log.js';

@Entity('note')
class Note {
  @PrimaryColumn() id!: number;
  @Column() text!: string;
}

it("logs a fragment that fails on a row, without the row's value, and no client's cast", async () => {
  const { logger, warnings } = recordedLog();
  const computed = { amount: sql`${sql.field('text')}::int`.as('integer') };
  const app = await startApp({
    entities: [Note],
    nest: { logger },
    seed: ({ manager }) => manager.insert(Note, { id: 1, text: 'secret' }),
    options: { resources: [defineResource(Note, { computed })] },
  });
  try {
    const annotations = { cast: { call: 'cast', args: [{ field: 'text' }, 'integer'] } };
    const own = await app.post('/aggregation/note', { ...COUNT, annotations, group_by: 'cast' });
    const ours = await app.post('/aggregation/note', { ...COUNT, group_by: 'amount' });
    expect([own.body.code, ours.text]).toEqual(['invalid_value', own.text]);
    expect(warnings).toEqual([
      "The database refused a statement with your SQL for (resource 'note', field 'amount'): " +
        'invalid input syntax for type integer: …',
    ]);
  } finally {
    await app.close();
  }
});
