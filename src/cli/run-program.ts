import { runMain } from 'node:module';
import { dirname, resolve } from 'node:path';
import { enableLoaderForProgram } from '../../transformer/hosts/loader/for-program.js';
import { fileFor } from '../../transformer/hosts/sources/resolve.js';
import { ExitCode } from './exit-code.js';

/** The program takes this process over, so that signals, exit codes and standard streams need no go-between. */
export function runProgram(path: string, args: readonly string[]): void {
  const file = fileFor(resolve(path));
  if (!file) {
    console.error(`error: There is no file ${resolve(path)}.`);
    process.exitCode = ExitCode.usage;
    return;
  }
  process.argv.splice(1, Infinity, file, ...args);
  // `fork` starts its children with these.
  process.execArgv.push('--import', import.meta.resolve('tenon-di/register'));
  enableLoaderForProgram(dirname(file));
  // Outside the command's own promise, so that what the program throws is reported as Node would.
  setImmediate(() => runMain(file));
}
