// Measures how well a model answers questions through the four tools. Run the sample, give a model
// the first three commands and nothing else, and grade the list of answers that it writes.
//
//   questions <set>          The questions of bench/assistant/<set>.json, without their SQL
//   tools                    What the sample's MCP endpoint lists
//   call <tool> <json>       One call, through the official client
//   grade <set> <file>       Compares a JSON list of 30 lists of values with what the SQL gives
import { readFileSync } from 'node:fs';
import { Client, StreamableHTTPClientTransport } from '@modelcontextprotocol/client';

const { SAMPLE_URL = 'http://127.0.0.1:3000' } = process.env;
const read = <T>(file: string): T => JSON.parse(readFileSync(file, 'utf8')) as T;
const setNamed = (name: string) =>
  read<{ question: string; sql: string }[]>(`bench/assistant/${name}.json`);

async function withClient(work: (client: Client) => Promise<unknown>): Promise<void> {
  const client = new Client({ name: 'bench', version: '1' });
  await client.connect(new StreamableHTTPClientTransport(new URL('/aggregation/mcp', SAMPLE_URL)));
  console.log(await work(client).finally(() => client.close()));
}

/** The database gives decimals as text. */
const plain = (value: unknown): string =>
  String(/^-?\d+(\.\d+)?$/.test(String(value)) ? Number(value) : value);

async function grade(name: string, file: string): Promise<void> {
  // Loaded only here, so that a tool's call starts quickly.
  await import('reflect-metadata');
  const { DataSource } = await import('typeorm');
  const { embeddedOptions } = await import('../sample/database/connection.js');
  const { startEmbeddedPostgres } = await import('../sample/database/embedded.js');
  const { loadMissingTables } = await import('../sample/database/load.js');
  const { entities } = await import('../sample/entities.js');
  const options = embeddedOptions(await startEmbeddedPostgres());
  const database = await new DataSource({ ...options, entities }).initialize();
  await loadMissingTables(database, read('sample/helpdesk.json'));
  await database.query("SET TIME ZONE 'UTC'");

  const [questions, answers] = [setNamed(name), read<unknown[][]>(file)];
  let right = 0;
  for (const [index, { question, sql }] of questions.entries()) {
    // As JSON, since two columns of a statement may have one name.
    const rows: { values: unknown[] }[] = await database.query(
      `SELECT (SELECT json_agg(value) FROM json_each(to_json(answer))) AS values FROM (${sql}) answer`,
    );
    const expected = rows.flatMap(({ values }) => values.map(plain)).join(' | ');
    const given = (answers[index] ?? []).flat().map(plain).join(' | ');
    if (given === expected) right++;
    else console.log(`${index + 1}. ${question}\n   SQL: ${expected}\n   Model: ${given}`);
  }
  console.log(`${right} of ${questions.length} are right.`);
  process.exit();
}

const COMMANDS: Record<string, (...args: string[]) => unknown> = {
  questions: (name) =>
    setNamed(name).forEach(({ question }, i) => console.log(`${i + 1}. ${question}`)),
  tools: () => withClient(async (client) => JSON.stringify((await client.listTools()).tools)),
  call: (name, input = '{}') =>
    withClient(async (client) => {
      const { content, isError } = await client.callTool({ name, arguments: JSON.parse(input) });
      return (isError ? 'Tool error: ' : '') + (content[0] as { text: string }).text;
    }),
  grade,
};

const [command, ...args] = process.argv.slice(2);
await COMMANDS[command](...args);
