import { spawn, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { packageRoot } from './compile.js';

export const tenonBin = join(packageRoot, 'dist/esm/cli.js');
export const tspcBin = join(packageRoot, 'node_modules/ts-patch/bin/tspc.js');

/** Runs Node to its end. `output` is stdout, then stderr. */
export function node(cwd: string, ...args: string[]) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd, encoding: 'utf8', timeout: 120_000 });
  return { status, output: stdout + stderr };
}

export const tenon = (cwd: string, ...args: string[]) => node(cwd, tenonBin, ...args);

/** Starts a watching compiler, which is stopped when the test ends. */
export function watching(cwd: string, ...args: string[]) {
  const child = spawn(process.execPath, args, { cwd });
  onTestFinished(() => void child.kill());
  let unread = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (data) => (unread += data));
  return {
    /** Waits for a build to end, and returns what was printed since the last call. */
    async built() {
      await vi.waitUntil(() => unread.includes('Watching for file changes'), { timeout: 60_000 });
      const printed = unread;
      unread = '';
      return printed;
    },
  };
}
