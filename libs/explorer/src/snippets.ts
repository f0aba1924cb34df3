import { bodyOf } from '../../client/src/client.js';
import { pathOf } from '../../client/src/urls.js';
import type { Query, RowsQuery } from '../../client/src/resource.js';
import type { Shown } from './explorer.js';
import { rowsRequest } from './model/listing.js';

const shellQuoted = (text: string) => `'${text.replaceAll("'", `'\\''`)}'`;

function queryOf({ question: { exploration, schema }, summary }: Shown): Query | RowsQuery {
  const { resource } = schema;
  return summary
    ? { resource, request: summary.request }
    : { resource, rows: rowsRequest(exploration, schema) };
}

/** The auth header's value is left to a variable: code gets pasted where secrets should not be. */
export function asCurl(shown: Shown): string {
  const { url, headers } = shown.question.catalog.api;
  const query = queryOf(shown);
  return [
    `curl ${shellQuoted(url + pathOf(query))}`,
    `-H 'content-type: application/json'`,
    ...Object.keys(headers).map((name) => `-H ${shellQuoted(`${name}: `)}"$AUTH"`),
    `--data-raw ${shellQuoted(JSON.stringify(bodyOf(query)))}`,
  ].join(' \\\n  ');
}

/** It has no top-level `await`, which a CommonJS project such as Nest's would refuse. */
export function asTypeScript(shown: Shown): string {
  const { catalog, schema } = shown.question;
  const { url } = catalog.api;
  const [auth] = Object.keys(catalog.api.headers);
  const headers = auth ? `, headers: { ${JSON.stringify(auth)}: "…" }` : '';
  const method = shown.summary ? 'query' : 'rows';
  const request = JSON.stringify(bodyOf(queryOf(shown)), null, 2);
  const used = (schema.description.measures ?? []).filter(({ name }) =>
    shown.summary?.plan.measures.some(({ measure }) => !measure.resource && measure.type === name),
  );
  const declared = used.map(({ name }) => `${JSON.stringify(name)}: unknown`).join('; ');
  const types = declared && `<Record<string, unknown>, { aggregations: { ${declared} } }>`;
  return `import { createClient, resource } from "nestjs-complex-filter/client";

const api = createClient({ url: ${JSON.stringify(url)}${headers} });

// Give resource your entity's type to have the paths checked and the rows typed.
const query = resource${types}(${JSON.stringify(schema.resource)}).${method}(${request});

export const load = () => api.send(query);
`;
}
