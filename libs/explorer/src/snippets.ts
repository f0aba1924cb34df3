import type { Api } from './api.js';
import type { Plan } from './model/plan.js';

const shellQuoted = (text: string) => `'${text.replaceAll("'", `'\\''`)}'`;

/** The auth header's value is left to a variable: code gets pasted where secrets should not be. */
export function asCurl({ resource, request }: Plan, api: Api): string {
  return [
    `curl ${shellQuoted(api.urlOf(resource))}`,
    `-H 'content-type: application/json'`,
    ...(api.auth ? [`-H ${shellQuoted(`${api.auth.name}: `)}"$AUTH"`] : []),
    `--data-raw ${shellQuoted(JSON.stringify(request))}`,
  ].join(' \\\n  ');
}

export function asTypeScript({ resource, request }: Plan, api: Api): string {
  const headers = api.auth ? `, headers: { ${JSON.stringify(api.auth.name)}: "…" }` : '';
  return `import { createClient, resource } from "nestjs-complex-filter/client";

const api = createClient({ url: ${JSON.stringify(api.url)}${headers} });

// Write resource<YourEntity>(…) to have the paths checked and the rows typed.
const query = resource(${JSON.stringify(resource)}).query(${JSON.stringify(request, null, 2)});

export const answer = await api.send(query);
`;
}
