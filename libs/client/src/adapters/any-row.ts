import type { RowsAnswer } from '@lib/core';
import type { Client, SendOptions } from '../client.js';

/** A row, which shows the columns that the user may list. An empty table gives `{}`. */
export async function anyRow(client: Client, resource: string, options?: SendOptions) {
  const rows = { page: { size: 1 } };
  return (await client.send<RowsAnswer>({ resource, rows }, options)).results[0] ?? {};
}
