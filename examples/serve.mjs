// Generates the examples' client from the running sample, and serves them. It passes /aggregation
// on to the sample, so that both have one origin.
// Usage: node serve.mjs [the sample's URL] [port]
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const [sample = 'http://127.0.0.1:3000', port = '3001'] = process.argv.slice(2);
const NAMES = ['react-admin', 'refine', 'ag-grid', 'tanstack-table'];

const pathOf = (name) => fileURLToPath(new URL(name, import.meta.url));

// In a front end of your own: npx nestjs-complex-filter client <url> --out <folder>
execFileSync(process.execPath, [
  pathOf('../dist/cli.js'),
  'client',
  sample,
  '--out',
  pathOf('api'),
]);

const page = (title, body) =>
  `<!doctype html><html lang="en"><meta charset="utf-8"><title>${title}</title>
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <link rel="icon" href="data:,"><link rel="stylesheet" href="/style.css">${body}`;

async function scriptOf(name) {
  const { outputFiles } = await build({
    entryPoints: [pathOf(name)],
    bundle: true,
    write: false,
    define: { 'process.env.NODE_ENV': '"production"' },
    logLevel: 'error',
  });
  return outputFiles[0].text;
}

function passOn(incoming, response) {
  const { url, method, headers } = incoming;
  const outgoing = request(sample + url, { method, headers }, (answer) =>
    answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
  );
  outgoing.on('error', () => response.writeHead(502).end(`Is the sample running at ${sample}?`));
  incoming.pipe(outgoing);
}

const server = createServer(async (incoming, response) => {
  if (incoming.url.startsWith('/aggregation')) return passOn(incoming, response);
  const send = (type, text) =>
    response.setHeader('content-type', `${type}; charset=utf-8`).end(text);
  if (incoming.url === '/style.css') return send('text/css', readFileSync(pathOf('style.css')));
  const name = NAMES.find((one) => incoming.url.startsWith(`/${one}`));
  if (!name) {
    const links = NAMES.map((one) => `<li><a href="/${one}">${one}</a>`);
    const body = `<main class="admin"><h1>Examples</h1><ul>${links.join('')}</ul></main>`;
    return send('text/html', page('Examples', body));
  }
  if (incoming.url.endsWith('.js')) return send('text/javascript', await scriptOf(name));
  send('text/html', page(name, `<div id="root"></div><script src="/${name}.js"></script>`));
});

server.listen(Number(port), '127.0.0.1', () =>
  console.log(`http://127.0.0.1:${server.address().port}`),
);
