import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, resolve } from 'node:path';

const markdownIn = (folder: string) => readdirSync(folder).filter((name) => name.endsWith('.md'));

export const PAGES = ['README.md', ...markdownIn('docs').map((name) => `docs/${name}`)];

export interface Block {
  language: string;
  code: string;
  /** The nearest heading above it. */
  heading: string;
}

const HEADING_OR_BLOCK = /^#+ ([^\n]+)$|^( *)```(\w*)\n(.*?)^\2```$/gms;

/** A page's headings, its code blocks, and its text without them. */
export function read(page: string) {
  const headings: string[] = [];
  const blocks: Block[] = [];
  const text = readFileSync(page, 'utf8').replace(
    HEADING_OR_BLOCK,
    (all, heading, _, language, code) => {
      if (heading) headings.push(heading);
      else blocks.push({ language, code, heading: headings.at(-1)! });
      return heading ? all : '';
    },
  );
  return { headings, blocks, text };
}

export const codeOf = (page: string, language: string) =>
  read(page).blocks.flatMap((block) => (block.language === language ? [block.code] : []));

/** The cells of every table under a heading, without the tables' heads. */
export function rowsUnder(page: string, heading: string): string[][] {
  const sections = read(page).text.split(/^#+ /m);
  const section = sections.find((candidate) => candidate.startsWith(`${heading}\n`)) ?? '';
  const rows = section.replace(/^\|.*\n\| -.*$/gm, '').match(/^\|.*\|$/gm) ?? [];
  return rows.map((row) =>
    row
      .slice(1, -1)
      .split('|')
      .map((cell) => cell.trim()),
  );
}

/** Writes each page's TypeScript as one module, in a folder that lasts as long as the spec. */
export function useExamples() {
  let folder: string;
  beforeAll(() => {
    mkdirSync('.cache', { recursive: true });
    folder = resolve(mkdtempSync('.cache/examples-'));
    writeFileSync(`${folder}/entities.ts`, "export * from '../../sample/entities.js';");
    for (const page of PAGES)
      writeFileSync(
        `${folder}/${basename(page, '.md')}.ts`,
        [...codeOf(page, 'ts'), 'export {};'].join('\n'),
      );
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  return {
    folder: () => folder,
    of: (name: string): Promise<any> => import(`${folder}/${name}.ts`),
  };
}
