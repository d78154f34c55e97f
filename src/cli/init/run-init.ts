import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, posix, relative } from 'node:path';
import { type ModuleFormat, SetupError } from '../../../transformer/hosts/project/index.js';
import { emittedFormat } from '../../../transformer/hosts/project/run-options.js';
import { slashed } from '../../../transformer/read/paths.js';
import { ExitCode } from '../exit-code.js';
import { exportsKernel } from '../kernel-export.js';
import { appOf, DEFAULT_APP } from '../recorded-app.js';
import { JsonFile } from './json-file.js';
import { nextSteps, type Outcome } from './next-steps.js';
import { isInstalled } from './package-manager.js';
import { buildCommandOf, declaresUrl, hasModule, hasProgram, isDenoProject, isTaken } from './survey.js';
import { type SourceConfig, sourceConfigOf } from './survey.js';
import * as templates from './templates.js';

const KERNEL_NAMES = ['app.ts', 'kernel.ts', 'tenon-kernel.ts'];

type Report = (verb: 'created' | 'changed' | 'kept', what: string) => void;

function addPlugin(tsconfig: JsonFile, { file, options }: SourceConfig, report: Report): void {
  const plugins = tsconfig.get('compilerOptions', 'plugins');
  if (JSON.stringify(plugins ?? []).includes(`"${templates.TRANSFORMER}"`)) return report('kept', file);
  // Adding `plugins` here would override the inherited list.
  if (options.plugins && !plugins) return report('kept', `${file}, whose "plugins" come from the file that it extends`);
  tsconfig.set(['compilerOptions', 'plugins', -1], { transform: templates.TRANSFORMER });
  report('changed', `${file}: added ${templates.TRANSFORMER} to "plugins"`);
}

function addScripts(manifest: JsonFile, scripts: Record<string, string>, report: Report): void {
  for (const [name, command] of Object.entries(scripts)) {
    const present = manifest.get('scripts', name);
    if (present === undefined) {
      manifest.set(['scripts', name], command);
      report('changed', `package.json: added the script "${name}"`);
    } else if (present !== command) {
      report('kept', `the script "${name}". With Tenon it would be: ${command}`);
    }
  }
}

/** The path of the project's existing kernel, or else a free path for a new one. */
function placeKernel(folder: string, sourceFolder: string, manifest: JsonFile): string {
  if (manifest.get('tenon') !== undefined) return slashed(relative(folder, appOf(folder).file));
  const candidates = KERNEL_NAMES.map((name) => posix.join(sourceFolder, name));
  const file =
    [DEFAULT_APP, ...candidates].find((each) => exportsKernel(join(folder, each))) ??
    candidates.find((each) => !isTaken(join(folder, each)));
  if (file !== undefined) return file;
  throw new SetupError(
    `${candidates.join(', ')} are all taken. Write a kernel yourself, and name it in package.json as "tenon": { "app": "…" }. Nothing was changed.`,
  );
}

function openManifest(folder: string): JsonFile {
  const name = basename(folder)
    .toLowerCase()
    .replace(/[^a-z\d]+/g, '-')
    .replace(/^-|-$/g, '');
  return new JsonFile(
    join(folder, 'package.json'),
    `${JSON.stringify({ name: name || 'app', private: true }, null, 2)}\n`,
  );
}

function init(folder: string, report: Report): Outcome {
  const manifest = openManifest(folder);
  const root = new JsonFile(join(folder, 'tsconfig.json'), templates.tsconfig(isInstalled('@types/node', folder)));
  const existing = root.existed ? sourceConfigOf(folder) : undefined;
  const tsconfig = existing && existing.file !== 'tsconfig.json' ? new JsonFile(join(folder, existing.file), '') : root;
  const sourceFolder = existing?.sourceFolder ?? 'src';
  const kernel = placeKernel(folder, sourceFolder, manifest);
  const [main, greeter] = [posix.join(sourceFolder, 'main.ts'), posix.join(sourceFolder, 'services/greeter.ts')];
  const has = (file: string): boolean => existsSync(join(folder, file));
  const isNewKernel = !has(kernel);
  const withSample = isNewKernel && !hasProgram(folder) && ![main, greeter].some((file) => isTaken(join(folder, file)));

  if (!manifest.existed) report('created', 'package.json');
  // "type" is changed only in a project with no code, since it decides how existing files run.
  const asksForCommonJs = /^commonjs$/i.test(String(tsconfig.get('compilerOptions', 'module')));
  if (manifest.get('type') !== 'module' && !hasModule(folder) && !asksForCommonJs && !tsconfig.get('extends')) {
    manifest.set(['type'], 'module');
    report('changed', 'package.json: set "type" to "module", as the project had no code yet');
  }
  if (kernel !== DEFAULT_APP && manifest.get('tenon') === undefined) {
    manifest.set(['tenon'], { app: kernel });
    report('changed', `package.json: recorded under "tenon" that the kernel is ${kernel}`);
  }
  // Where the compiler emits nothing, another tool builds and starts the program.
  if (!existing?.options.noEmit && !isDenoProject(folder)) {
    const start = (withSample || has(main)) && { start: `tenon run ${main}` };
    addScripts(manifest, { build: buildCommandOf(folder), ...start }, report);
  }
  if (existing) addPlugin(tsconfig, existing, report);
  else report('created', 'tsconfig.json');
  manifest.save();
  tsconfig.save();

  const byType: ModuleFormat = manifest.get('type') === 'module' ? 'esm' : 'commonjs';
  const format = existing
    ? emittedFormat(slashed(join(folder, kernel)), existing.options, existing.typescriptVersion)
    : byType;
  const create = (file: string, text: string): void => {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), text, { flag: 'wx' });
    report('created', file);
  };
  const { outDir } = existing?.options ?? {};
  const output = outDir && slashed(relative(join(folder, sourceFolder), outDir));
  const exclude = output && !output.startsWith('..') ? `./${output}` : undefined;
  if (!isNewKernel) report('kept', kernel);
  else {
    const patterns = withSample ? { scan: './services' } : { scan: '.', exclude };
    create(kernel, templates.app(format, patterns, !existing || declaresUrl(existing)));
  }
  if (withSample) {
    create(greeter, templates.GREETER);
    create(main, templates.main(format === 'esm' && !existing, posix.basename(kernel, '.ts')));
  }
  const dependencies = ['dependencies', 'devDependencies'].flatMap((list) => Object.keys(manifest.get(list) ?? {}));
  return { kernel, sample: withSample ? main : undefined, isNewKernel, existing, dependencies };
}

export function runInit(folder: string): void {
  // The lines are printed at the end, so that a failed init reports no change that it did not make.
  const lines: string[] = [];
  try {
    const outcome = init(folder, (verb, what) => lines.push(`${verb.padEnd(8)} ${what}`));
    const next = nextSteps(folder, outcome);
    if (next.length > 0) lines.push('', 'Next:', ...next.map((step) => `  ${step}`));
    console.log(lines.join('\n'));
  } catch (error) {
    if (!(error instanceof SetupError) && !(error instanceof Error && 'syscall' in error)) throw error;
    console.error(`error: ${error.message}`);
    process.exitCode = ExitCode.fault;
  }
}
