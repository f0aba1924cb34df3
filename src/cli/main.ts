#!/usr/bin/env node
import { parseArgs } from 'node:util';
import { clientFiles } from './client-files.js';
import { outdatedFiles, writeFolder } from './folder.js';
import { readResources } from './server.js';

const USAGE = `Usage: nestjs-complex-filter client <url> --out <folder> [options]

Writes a typed client for the server at <url>, such as http://localhost:3000/aggregation.

  --out <folder>          Where to write it.
  --header 'name: value'  Signs in. The types have what that user may see. May be repeated.
  --check                 Writes nothing, and fails if the folder is out of date.`;

function headersOf(lines: readonly string[]): Record<string, string> {
  const headers = new Headers();
  for (const line of lines) {
    const [, name, value] = /^\s*([\w-]+)\s*:(.*)$/.exec(line.trimEnd()) ?? [];
    // The line is not repeated, since it may hold a token.
    if (!name) throw new Error("Write each --header as 'name: value'.");
    headers.append(name, value);
  }
  return Object.fromEntries(headers);
}

async function main(): Promise<void> {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      out: { type: 'string' },
      header: { type: 'string', short: 'H', multiple: true },
      check: { type: 'boolean' },
      help: { type: 'boolean', short: 'h' },
    },
  });
  const { out, header = [], check, help } = values;
  const [command, url, ...others] = positionals;
  if (help) return console.log(USAGE);
  if (command !== 'client' || !url || !out || others.length) throw new Error(USAGE);

  const resources = await readResources(url, headersOf(header));
  const files = await clientFiles(resources);
  if (!check) {
    await writeFolder(out, files);
    return console.log(`Wrote ${out}, for ${resources.map(({ name }) => name).join(', ')}.`);
  }
  const outdated = await outdatedFiles(out, files);
  if (outdated.length) {
    throw new Error(`${out} is out of date: ${outdated.join(', ')}. Run this without --check.`);
  }
  console.log(`${out} is up to date.`);
}

await main().catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
