import type { Shown } from './explorer.js';
import { rowsRequest } from './model/listing.js';

const shellQuoted = (text: string) => `'${text.replaceAll("'", `'\\''`)}'`;

const requestOf = ({ question: { exploration, schema }, summary }: Shown) =>
  summary?.plan.request ?? rowsRequest(exploration, schema);

/** The auth header's value is left to a variable: code gets pasted where secrets should not be. */
export function asCurl(shown: Shown): string {
  const { api } = shown.question.catalog;
  const url = api.urlOf(shown.question.schema.resource) + (shown.summary ? '' : '/rows');
  return [
    `curl ${shellQuoted(url)}`,
    `-H 'content-type: application/json'`,
    ...(api.auth ? [`-H ${shellQuoted(`${api.auth.name}: `)}"$AUTH"`] : []),
    `--data-raw ${shellQuoted(JSON.stringify(requestOf(shown)))}`,
  ].join(' \\\n  ');
}

/** It has no top-level `await`, which a CommonJS project such as Nest's would refuse. */
export function asTypeScript(shown: Shown): string {
  const { catalog, schema } = shown.question;
  const { url, auth } = catalog.api;
  const headers = auth ? `, headers: { ${JSON.stringify(auth.name)}: "…" }` : '';
  const method = shown.summary ? 'query' : 'rows';
  const request = JSON.stringify(requestOf(shown), null, 2);
  const used = (schema.description.measures ?? []).filter(({ name }) =>
    shown.summary?.plan.measures.some(({ measure }) => measure.type === name),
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
