// Generates the examples' client from the running sample, and serves them. It passes /aggregation
// on to the sample, so that both have one origin.
// Usage: node serve.mjs [the sample's URL] [port]
import { execFileSync } from 'node:child_process';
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

const STYLE = `body { margin: 0; font: 15px system-ui } main { padding: 20px }
  main :is(th, td) { padding: 4px 12px; text-align: left }`;

const page = (body) =>
  `<!doctype html><meta charset="utf-8"><title>Examples</title><link rel="icon" href="data:,">
  <style>${STYLE}</style>${body}`;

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
  const name = NAMES.find((one) => incoming.url.startsWith(`/${one}`));
  if (!name) {
    const links = NAMES.map((one) => `<li><a href="/${one}">${one}</a>`);
    return send('text/html', page(`<ul>${links.join('')}</ul>`));
  }
  if (incoming.url.endsWith('.js')) return send('text/javascript', await scriptOf(name));
  send('text/html', page(`<div id="root"></div><script src="/${name}.js"></script>`));
});

server.listen(Number(port), '127.0.0.1', () =>
  console.log(`http://127.0.0.1:${server.address().port}`),
);
