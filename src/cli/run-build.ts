import { dirname, relative } from 'node:path';
import { absolute, configAt, leftoversOf } from '../../transformer/hosts/build/index.js';
import { loadEngine, nearestConfig, outputCleaner } from '../../transformer/hosts/build/index.js';
import { projectsOf, SetupError, watch } from '../../transformer/hosts/build/index.js';
import { plugAndPlayProblem } from '../../transformer/hosts/visibility.js';
import { checkBuild, spareForCheck } from './check-build.js';
import type { BuildFlags } from './commands/build.js';
import { buildWithDumps, type BuildWithDumps } from './dump/refresh-in-build.js';
import { ExitCode } from './exit-code.js';
import { count } from './views/text.js';

const MODULE_NOT_FOUND = 2307;

/** Runs after a build with no compile error. Prints any further errors, and returns their number. */
async function afterEmit(result: BuildWithDumps, version: string, flags: BuildFlags): Promise<number> {
  for (const file of leftoversOf(result)) {
    console.error(
      `warning: ${relative('.', file)} holds a service whose source is gone, and a scan still finds it. Delete it.`,
    );
  }
  if (result.configs.some(({ options }) => options.noEmit) && result.outputs.size === 0) {
    console.error('warning: nothing was written, because the tsconfig sets "noEmit".');
  }
  return flags.check ? (await checkBuild(result, version, flags)) || result.refreshDumps() : 0;
}

/** Prints what a build found, as `tsc` does, and returns the number of errors. */
async function report(result: BuildWithDumps, version: string, flags: BuildFlags): Promise<number> {
  const { pretty = process.stdout.isTTY && !process.env.NO_COLOR } = result.configs.at(-1)!.options;
  process.stdout.write(result.diagnostics.map((each) => each.format(pretty === true)).join(''));
  const problem = plugAndPlayProblem(version);
  if (problem && result.diagnostics.some(({ code }) => code === MODULE_NOT_FOUND)) console.error(`error: ${problem}`);
  return result.diagnostics.filter(({ isError }) => isError).length || afterEmit(result, version, flags);
}

const found = (errors: number): string => `Found ${count(errors, 'error')}.`;

function reportSetup(error: unknown): undefined {
  if (!(error instanceof SetupError)) throw error;
  console.error(`error: ${error.message}`);
}

function findConfig(project: string | undefined): string {
  const tsconfig = project === undefined ? nearestConfig(absolute('.')) : configAt(project);
  if (tsconfig !== undefined) return tsconfig;
  throw new SetupError(
    `There is no tsconfig.json in ${process.cwd()} or above it. Run "tenon init", or name one with -p.`,
  );
}

async function buildOnce(tsconfig: string, flags: BuildFlags): Promise<number> {
  const engine = loadEngine(dirname(tsconfig));
  if (flags.check) spareForCheck.start('');
  try {
    const result = await buildWithDumps(engine, projectsOf(engine, tsconfig), flags);
    const errors = await report(result, engine.version, flags);
    if (errors > 0 && process.stdout.isTTY) console.log(found(errors));
    return errors > 0 ? ExitCode.fault : ExitCode.success;
  } finally {
    spareForCheck.stop();
    engine.close();
  }
}

function buildOnChange(tsconfig: string, flags: BuildFlags): void {
  const engine = loadEngine(dirname(tsconfig));
  const clean = outputCleaner();
  watch(tsconfig, async () => {
    let result: BuildWithDumps | undefined;
    let errors = 1;
    try {
      result = await buildWithDumps(engine, projectsOf(engine, tsconfig), flags);
      clean(result);
      errors = await report(result, engine.version, flags);
    } catch (error) {
      // The compiler itself can throw on half-typed code, and the next save may put that right.
      console.error(error instanceof SetupError ? `error: ${error.message}` : error);
    }
    console.log(`${new Date().toLocaleTimeString()} - ${found(errors)} Watching for file changes.`);
    return result;
  });
}

export async function runBuild(flags: BuildFlags): Promise<void> {
  try {
    const tsconfig = findConfig(flags.project);
    if (flags.watch) buildOnChange(tsconfig, flags);
    else process.exitCode = await buildOnce(tsconfig, flags);
  } catch (error) {
    reportSetup(error);
    process.exitCode = ExitCode.fault;
  }
}
