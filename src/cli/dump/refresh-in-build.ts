// How `tenon build` keeps the dumps in a project's folder fresh.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { build, type BuildResult } from '../../../transformer/hosts/build/index.js';
import type { Config } from '../../../transformer/hosts/config.js';
import type { Engine } from '../../../transformer/hosts/engine.js';
import { recordedTarget, unrecordedWarning, type DumpTarget } from '../../../transformer/hosts/plugin/dump-protocol.js';
import { isDump, isUnverified } from '../../base/dump-header.js';
import { formatOf, isDeclarations, isSource, outputNameOf } from '../../base/module-paths.js';
import type { BuildFlags } from '../commands/build.js';
import type { Reply } from '../inspect/protocol.js';
import { isInside } from '../output-places.js';
import { showProblems } from '../views/problems.js';
import { styleOf } from '../views/text.js';
import { Dumper } from './dumper.js';
import { findInputs } from './snapshot.js';

/** A folder with a tsconfig or a package.json of its own is another project, with a build of its own. */
function belongsTo(project: string, folder: string): boolean {
  if (relative(project, folder) === '' || !isInside(project, folder)) return true;
  return (
    !['tsconfig.json', 'package.json'].some((name) => existsSync(join(folder, name))) &&
    belongsTo(project, dirname(folder))
  );
}

/** Each dump's path and text. A dump has declarations beside it, unlike a copy that `allowJs` put in the output. */
function dumpsIn(project: string): [file: string, text: string][] {
  const { files } = findInputs([project]);
  const all = new Set(files);
  return files
    .filter((file) => isDeclarations(file) && formatOf(file) !== 'c')
    .map((declarations) => [declarations, outputNameOf(declarations)] as const)
    .filter(([declarations, file]) => all.has(file) && isDump(readFileSync(declarations, 'utf8')))
    .filter(([, file]) => belongsTo(project, dirname(file)))
    .map(([, file]) => [file, readFileSync(file, 'utf8')]);
}

async function refresh(target: DumpTarget): Promise<Reply<'dump'>> {
  const dumper = new Dumper(target);
  const reply = await dumper.run('refresh').finally(() => dumper.close());
  if (reply.result?.outOfDate.length) console.log(`Wrote ${reply.result.outOfDate.join(' and ')}.`);
  return reply;
}

export interface BuildWithDumps extends BuildResult {
  /** Refreshes the dumps of built files, prints why any dump failed, and returns the number of problems. */
  refreshDumps(): Promise<number>;
}

/**
 * Dumps of sources are refreshed before the build, which compiles them. Their faults are printed after it, if at all,
 * since the compiler may explain them better.
 */
export async function buildWithDumps(
  engine: Engine,
  configs: readonly Config[],
  { check }: BuildFlags,
): Promise<BuildWithDumps> {
  const targets: DumpTarget[] = [];
  for (const [file, text] of new Map(check ? configs.flatMap(({ folder }) => dumpsIn(resolve(folder))) : [])) {
    const target = recordedTarget(file, text);
    if (target) targets.push(target);
    else if (isUnverified(text)) console.error(`warning: ${unrecordedWarning(file)}`);
  }
  const replies = new Map<DumpTarget, Reply<'dump'>>();
  for (const target of targets) if (isSource(target.app!)) replies.set(target, await refresh(target));

  async function refreshDumps(): Promise<number> {
    let errors = 0;
    for (const target of targets) {
      const { result, problems } = replies.get(target) ?? (await refresh(target));
      if (result) continue;
      console.log(showProblems(problems, styleOf(process.stdout)));
      console.log(
        `\n${relative('.', target.file)} cannot be dumped again. Mend that, or delete it if nothing imports it.`,
      );
      errors += problems.length;
    }
    return errors;
  }
  return { ...build(engine, configs), refreshDumps };
}
