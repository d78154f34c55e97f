import { runMain } from 'node:module';
import { dirname, resolve } from 'node:path';
import { enableLoaderForProgram } from '../../transformer/hosts/loader/for-program.js';
import { fileFor } from '../../transformer/hosts/sources/resolve.js';
import { SetupError } from '../../transformer/read/setup-error.js';
import type { RunFlags } from './commands/run.js';
import { loadEnvFiles } from './env-files.js';
import { ExitCode } from './exit-code.js';

/** Runs the program in this process, so that signals, exit codes and standard streams need no forwarding. */
function runHere(file: string, args: readonly string[], envFiles: readonly string[]): void {
  loadEnvFiles(envFiles);
  process.argv.splice(1, Infinity, file, ...args);
  // Children that the program starts with `fork` inherit this, and so get the loader too.
  process.execArgv.push('--import', import.meta.resolve('tenon-di/register'));
  enableLoaderForProgram(dirname(file));
  // Outside the command's own promise, so that what the program throws is reported as Node would.
  setImmediate(() => runMain(file));
}

export async function runProgram(path: string, args: readonly string[], flags: RunFlags): Promise<void> {
  const file = fileFor(resolve(path));
  if (!file) {
    console.error(`error: There is no file ${resolve(path)}.`);
    process.exitCode = ExitCode.usage;
    return;
  }
  const { watch, envFile: envFiles = [] } = flags;
  try {
    if (watch) (await import('./run-on-change.js')).runOnChange(file, args, envFiles);
    else runHere(file, args, envFiles);
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    console.error(`error: ${error.message}`);
    process.exitCode = ExitCode.fault;
  }
}
