import { writeSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';
import { isProjectFault } from '../sources/compile-error.js';
import { enableLoader } from './enable.js';

function exitOnFault(error: unknown): void {
  if (!isProjectFault(error) || !isMainThread) return;
  writeSync(process.stderr.fd, `${error.name === 'SetupError' ? 'error: ' : ''}${error.message}\n`);
  process.exit(1);
}

/** Turns the loader on for a whole program. An uncaught compile or set-up error is printed without a stack trace. */
export function enableLoaderForProgram(cwd?: string): void {
  process.on('uncaughtExceptionMonitor', (error) => {
    if (process.listenerCount('uncaughtException') === 0) exitOnFault(error);
  });
  enableLoader(cwd);
}
