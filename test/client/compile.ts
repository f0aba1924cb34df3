import { spawnSync } from 'node:child_process';

/** Type-checks a project. */
export function compile(project: string) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [
    'node_modules/typescript/bin/tsc',
    '-p',
    project,
  ]);
  return { status, errors: `${stdout}${stderr}` };
}
