import { existsSync, realpathSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import type { BuildResult } from '../../transformer/hosts/build/index.js';
import type { Problem } from '../base/errors.js';
import { askCheck } from './ask.js';
import type { BuildFlags } from './commands/build.js';
import { exportsKernel } from './kernel-export.js';
import { outputOf, placesOf } from './output-places.js';
import { appOf } from './recorded-app.js';
import { showCheck, showProblems } from './views/problems.js';
import { styleOf } from './views/text.js';

const isUnresolvedImport = ({ code, message }: Problem): boolean =>
  code.endsWith('-failed') && /Cannot find (module|package)|Directory import/.test(message);

/** Checks the wiring of what a build has emitted, prints what is wrong, and returns the number of problems. */
export async function checkBuild(
  { configs, outputs }: BuildResult,
  version: string,
  flags: BuildFlags,
): Promise<number> {
  const { file: source, isRecorded } =
    flags.app === undefined ? appOf(configs.at(-1)!.folder) : { file: flags.app, isRecorded: true };
  const output = outputOf(existsSync(source) ? realpathSync(source) : resolve(source), placesOf(configs, version));
  const built = [...outputs].find((file) => resolve(file) === output);
  if (!isRecorded && !(exportsKernel(source) && (built || outputs.size === 0))) return 0;

  let report = await askCheck({ app: built ?? source, env: flags.env });
  // Output that is meant for a bundler, or that keeps `paths` aliases, is not for Node to import.
  if (built && report.problems.some(isUnresolvedImport)) report = await askCheck({ app: source, env: flags.env });
  // A machine that builds seldom has the variables of the one that runs. And nobody named the default module.
  const excuses = ['env-not-found', ...(isRecorded ? [] : ['app-not-found', 'app-boots'])];
  if (!report.ok && report.problems.every(({ code }) => excuses.includes(code))) {
    const style = styleOf(process.stderr);
    console.error(
      `${showProblems(report.problems, style, 'warning')}\n\nThe wiring of ${relative('.', source)} was not checked.`,
    );
    return 0;
  }
  if (report.problems.length + report.warnings.length > 0) console.log(showCheck(report, styleOf(process.stdout)));
  return report.problems.length;
}
