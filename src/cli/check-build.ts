import { existsSync, realpathSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import type { BuildResult } from '../../transformer/hosts/build/index.js';
import { manifestOf } from '../../transformer/hosts/manifest.js';
import { readText } from '../../transformer/hosts/source-text.js';
import type { Problem } from '../base/errors.js';
import { isInstalled, isSource } from '../base/module-paths.js';
import { checkWiring, Spare } from './run-task.js';
import type { BuildFlags } from './commands/build.js';
import { exportsKernel } from './kernel-export.js';
import { outputOf, placesOf } from './output-places.js';
import { appOf } from './recorded-app.js';
import { showCheck, showProblems } from './views/problems.js';
import { styleOf } from './views/text.js';

type Report = Awaited<ReturnType<typeof checkWiring>>;

/** Output that is meant for a bundler, or that keeps `paths` aliases, is not for Node to import. */
const isUnresolvedImport = ({ code, message }: Problem): boolean =>
  code.endsWith('-failed') && /Cannot find (module|package)|Directory import/.test(message);

const isUnloadable = ({ code, message }: Problem): boolean =>
  code === 'transformer-missing' || message.includes('threw while it was imported');

/** Another package's source that the build read but did not compile, so the output still imports TypeScript. */
function importedSource({ configs, inputs }: BuildResult): string | undefined {
  const own = new Set(configs.flatMap(({ fileNames }) => fileNames));
  const isElsewhere = (file: string): boolean =>
    isInstalled(file) ||
    !configs.some(({ folder }) => manifestOf(`${folder}/tsconfig.json`).name === manifestOf(file).name);
  return [...inputs].find((file) => isSource(file) && !own.has(file) && isElsewhere(file));
}

/** Warns that the wiring was not checked, unless no source mentions a kernel at all, as in a library. */
function noteUnchecked({ configs }: BuildResult, cause: string): void {
  if (!configs.some(({ fileNames }) => fileNames.some((file) => /kernel/i.test(readText(file))))) return;
  console.error(
    `warning: no wiring was checked, because ${cause}.\n` +
      `Name the kernel's module in package.json, as in "tenon": { "app": "src/kernel.ts" }, or pass --no-check.`,
  );
}

/** Lets the process that checks the output start while the compiler works. */
export const spareForCheck = new Spare();

async function check(result: BuildResult, source: string, built: string | undefined, env?: string): Promise<Report> {
  const report = await checkWiring({ app: built ?? source, env }, spareForCheck.take);
  if (built === undefined || report.ok) return report;
  const imported = report.problems.some(isUnloadable) ? importedSource(result) : undefined;
  if (imported === undefined)
    return report.problems.some(isUnresolvedImport) ? checkWiring({ app: source, env }) : report;
  const ofSources = await checkWiring({ app: source, env });
  if (ofSources.ok) {
    console.error(
      `warning: the output imports ${relative('.', imported)}, which this build does not compile, so the sources were checked instead.\n` +
        'Run the output with "node --import tenon-di/register", bundle it, or build that package too.',
    );
  }
  return ofSources;
}

/** Checks the wiring of what a build has emitted, prints what is wrong, and returns the number of problems. */
export async function checkBuild(result: BuildResult, version: string, flags: BuildFlags): Promise<number> {
  const { configs, outputs } = result;
  const app = flags.app === undefined ? appOf(configs.at(-1)!.folder) : { file: flags.app, isRecorded: true };
  const { file: source, isRecorded: isNamed } = app;
  const shown = relative('.', source);
  const output = outputOf(existsSync(source) ? realpathSync(source) : resolve(source), placesOf(configs, version));
  const built = [...outputs].find((file) => resolve(file) === output);
  const obstacle = (): string | undefined => {
    if (!existsSync(source)) return `there is no ${shown}`;
    if (!isNamed && !exportsKernel(source)) return `the default export of ${shown} is no kernel`;
    return built || outputs.size === 0 || !isSource(source) ? undefined : `${shown} is not part of this build`;
  };
  const cause = flags.app === undefined ? obstacle() : undefined;
  if (cause !== undefined) {
    noteUnchecked(result, cause);
    return 0;
  }

  const report = await check(result, source, built, flags.env);
  // Only warnings: a build machine often lacks run-time variables, and an unnamed src/app.ts may not be a kernel.
  const tolerated = ['env-not-found', ...(isNamed ? [] : ['app-not-found', 'app-boots'])];
  if (!report.ok && report.problems.every(({ code }) => tolerated.includes(code))) {
    const style = styleOf(process.stderr);
    console.error(`${showProblems(report.problems, style, 'warning')}\n\nThe wiring of ${shown} was not checked.`);
    return 0;
  }
  if (report.problems.length + report.warnings.length > 0) console.log(showCheck(report, styleOf(process.stdout)));
  return report.problems.length;
}
