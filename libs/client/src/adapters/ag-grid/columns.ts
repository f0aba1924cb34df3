import type { Client } from '../../index.js';
import type { AgApi, AgColumnDef } from './model.js';
import type { AgDatasourceOptions } from './source.js';

/**
 * Gives a way to read a grid's columns, by id. Where the grid keeps them to itself, the resource's
 * own columns stand in. That serves a plain grid, and any other must not go wrong in silence.
 */
export function columnReader(client: Client, resource: string, { select }: AgDatasourceOptions) {
  let hasWarned = false;
  return async (api?: AgApi | null): Promise<Map<string, AgColumnDef>> => {
    const columns = api?.getColumns();
    if (columns !== undefined) {
      return new Map(columns?.map((column) => [column.getColId(), column.getColDef()]));
    }
    if (!hasWarned) {
      console.warn(
        'agGridDatasource cannot read the columns, so it misses related fields and filterParams. ' +
          (api ? 'Register the ColumnApiModule.' : 'Give it the option `api`.'),
      );
    }
    hasWarned = true;
    // The key in `service` would take the place of the object that `service.name` is read from.
    const fields = (await client.describe(resource)).row.filter(
      (field) => !select?.some((path) => path.startsWith(`${field}.`)),
    );
    return new Map(fields.map((field) => [field, { field }]));
  };
}
