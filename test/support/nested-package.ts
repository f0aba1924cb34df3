import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';

/** Installs a package of heavy libraries that the root package leaves out, if need be. */
export function install(folder: string) {
  if (existsSync(`${folder}/node_modules/.package-lock.json`)) return;
  execFileSync('npm', ['ci', '--prefix', folder, '--no-audit', '--no-fund']);
}
