import { existsSync } from 'node:fs';
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';

/** Each file says this, which tells ours from a file of the user's with the same name. */
export const NOTICE = 'Written by `nestjs-complex-filter client`. Run it again instead of editing.';

/** The text of each file, by its name. */
export type Files = Readonly<Record<string, string>>;

/** Git may check a file out with the line ends of Windows. */
async function textOf(file: string): Promise<string | undefined> {
  return existsSync(file) ? (await readFile(file, 'utf8')).replaceAll('\r\n', '\n') : undefined;
}

export async function outdatedFiles(folder: string, files: Files): Promise<string[]> {
  const outdated: string[] = [];
  for (const [name, text] of Object.entries(files)) {
    if ((await textOf(join(folder, name))) !== text) outdated.push(name);
  }
  return outdated;
}

/** Leaves alone the files that are up to date, so that no watcher rebuilds for nothing. */
export async function writeFolder(folder: string, files: Files): Promise<void> {
  const outdated = await outdatedFiles(folder, files);
  for (const file of outdated.map((name) => join(folder, name))) {
    if ((await textOf(file))?.includes(NOTICE) === false) {
      throw new Error(`${file} is not from this command. Give --out a folder of its own.`);
    }
  }
  await mkdir(folder, { recursive: true });
  for (const name of outdated) await writeFile(join(folder, name), files[name]);
}
