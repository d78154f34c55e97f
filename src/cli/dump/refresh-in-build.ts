// How `tenon build` keeps the dumps in a project's folder fresh.
import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { build, type BuildResult } from '../../../transformer/hosts/build/index.js';
import type { Config } from '../../../transformer/hosts/config.js';
import type { Engine } from '../../../transformer/hosts/engine.js';
import { recordedTarget, unrecordedWarning, type DumpTarget } from '../../../transformer/hosts/plugin/dump-protocol.js';
import { readText } from '../../../transformer/hosts/source-text.js';
import { isDump, isUnverified } from '../../base/dump-header.js';
import { formatOf, isDeclarations, isSource, outputNameOf } from '../../base/module-paths.js';
import type { BuildFlags } from '../commands/build.js';
import type { Reply } from '../inspect/protocol.js';
import { isInside, outputOf, placesOf, type OutputPlace } from '../output-places.js';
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

/**
 * A dump finds the output by `tsconfig.json`, and another tsconfig may lay it out otherwise, as `dist/app.js` for
 * `dist/src/app.js`. The dump then follows this build, since a file that is still in the other place is old.
 */
function inOutputOf({ outputs }: BuildResult, places: readonly OutputPlace[], target: DumpTarget): DumpTarget {
  const emitted = [...outputs].map((file) => resolve(file));
  const outDir = places.find((place) => isInside(place.outDir, target.app!))?.outDir;
  if (outDir === undefined || emitted.includes(target.app!)) return target;
  const tailOf = (file: string): string => sep + relative(outDir, file);
  const [app, ...others] = emitted.filter(
    (file) => isInside(outDir, file) && (target.app!.endsWith(tailOf(file)) || file.endsWith(tailOf(target.app!))),
  );
  return app === undefined || others.length > 0 ? target : { ...target, app, isRecorded: false };
}

/** Without `allowJs`, the compiler leaves a dump that stands among the sources out of the output. */
function warnIfLeftOut({ configs, outputs }: BuildResult, places: readonly OutputPlace[], { file }: DumpTarget): void {
  const output = outputOf(file, places);
  if (output === undefined || output === file || outputs.size === 0 || existsSync(output)) return;
  const imports = (source: string): boolean =>
    !isDeclarations(source) && readText(source).includes(`/${basename(file)}`);
  if (!configs.some(({ fileNames }) => fileNames.some(imports))) return;
  console.error(
    `warning: the output imports ${relative('.', output)}, which this build does not write.\n` +
      'Set "allowJs" in the tsconfig, or dump to a folder outside the sources, such as generated/.',
  );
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

  const built = build(engine, configs);
  const places = placesOf(configs, engine.version);

  async function refreshDumps(): Promise<number> {
    let errors = 0;
    for (const target of targets) {
      if (replies.has(target)) warnIfLeftOut(built, places, target);
      const { result, problems } = replies.get(target) ?? (await refresh(inOutputOf(built, places, target)));
      if (result) continue;
      console.log(showProblems(problems, styleOf(process.stdout)));
      console.log(
        `\n${relative('.', target.file)} cannot be dumped again. Mend that, or delete it if nothing imports it.`,
      );
      errors += problems.length;
    }
    return errors;
  }
  return { ...built, refreshDumps };
}
