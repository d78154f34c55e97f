import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { manifestIn } from '../../../transformer/hosts/manifest.js';

/** The commands that init suggests, for one package manager. */
export interface PackageManager {
  readonly add: string;
  readonly addDev: string;
  readonly exec: string;
}

const MANAGERS = {
  pnpm: { add: 'pnpm add', addDev: 'pnpm add -D', exec: 'pnpm exec', marks: ['pnpm-lock.yaml', 'pnpm-workspace.yaml'] },
  yarn: { add: 'yarn add', addDev: 'yarn add --dev', exec: 'yarn', marks: ['yarn.lock'] },
  bun: { add: 'bun add', addDev: 'bun add --dev', exec: 'bunx', marks: ['bun.lock', 'bun.lockb'] },
  npm: { add: 'npm install', addDev: 'npm install --save-dev', exec: 'npx', marks: ['package-lock.json'] },
};

const named = (text: unknown): PackageManager | undefined =>
  Object.entries(MANAGERS).find(([name]) => new RegExp(`^${name}[@/]`).test(String(text)))?.[1];

/** Goes by the project's files first, since people run `npx` in any project, then by what started this command. */
export function packageManagerOf(folder: string): PackageManager {
  const found =
    named(manifestIn(folder)?.packageManager) ??
    Object.values(MANAGERS).find(({ marks }) => marks.some((file) => existsSync(join(folder, file))));
  if (found) return found;
  return dirname(folder) === folder
    ? (named(process.env.npm_config_user_agent) ?? MANAGERS.npm)
    : packageManagerOf(dirname(folder));
}

/** Uses Node's resolution, since Yarn may keep no `node_modules`. */
export function isInstalled(name: string, folder: string): boolean {
  try {
    return Boolean(createRequire(join(folder, 'package.json')).resolve(`${name}/package.json`));
  } catch {
    return false;
  }
}
