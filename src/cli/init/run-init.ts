import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { type ModuleFormat, Project, SetupError } from '../../../transformer/hosts/project/index.js';
import { emittedFormat } from '../../../transformer/hosts/project/run-options.js';
import { slashed } from '../../../transformer/read/paths.js';
import { ExitCode } from '../exit-code.js';
import { JsonFile } from './json-file.js';
import * as templates from './templates.js';

const [APP, MAIN, GREETER] = ['src/app.ts', 'src/main.ts', 'src/services/greeter.ts'] as const;

type Say = (verb: 'created' | 'changed' | 'kept', what: string) => void;

const hasCode = (folder: string): boolean =>
  readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => name !== 'node_modules' && name !== '.git')
    .some((entry) => (entry.isDirectory() ? hasCode(join(folder, entry.name)) : /\.[cm]?[jt]sx?$/.test(entry.name)));

const isInstalled = (name: string, folder: string): boolean =>
  existsSync(join(folder, 'node_modules', name)) || (dirname(folder) !== folder && isInstalled(name, dirname(folder)));

/** What only the compiler can tell about a tsconfig, since it may extend others. */
function inspect(folder: string): { readonly formatOf: () => ModuleFormat; readonly hasPlugins: boolean } {
  const project = new Project({ cwd: folder });
  try {
    const { options } = project.configOf(join(folder, APP));
    const { typescriptVersion } = project;
    return {
      formatOf: () => emittedFormat(slashed(join(folder, APP)), options, typescriptVersion),
      hasPlugins: options.plugins !== undefined,
    };
  } finally {
    project.close();
  }
}

function addPlugin(tsconfig: JsonFile, hasPlugins: boolean, say: Say): void {
  const plugins = tsconfig.get('compilerOptions', 'plugins');
  if (JSON.stringify(plugins ?? []).includes(`"${templates.TRANSFORMER}"`)) return say('kept', 'tsconfig.json');
  // A list of its own would hide the inherited one.
  if (hasPlugins && !plugins) return say('kept', 'tsconfig.json, whose "plugins" come from the file that it extends');
  tsconfig.set(['compilerOptions', 'plugins', -1], { transform: templates.TRANSFORMER });
  say('changed', `tsconfig.json: added ${templates.TRANSFORMER} to "plugins"`);
}

function addScripts(manifest: JsonFile, scripts: Record<string, string>, say: Say): void {
  for (const [name, command] of Object.entries(scripts)) {
    const present = manifest.get('scripts', name);
    if (present === undefined) {
      manifest.set(['scripts', name], command);
      say('changed', `package.json: added the script "${name}"`);
    } else if (present !== command) {
      say('kept', `the script "${name}". With Tenon it would be: ${command}`);
    }
  }
}

/** Returns what is left for the user to do. */
function init(folder: string, say: Say): string[] {
  const name =
    basename(folder)
      .toLowerCase()
      .replace(/[^a-z\d]+/g, '-')
      .replace(/^-|-$/g, '') || 'app';
  const initial = `${JSON.stringify({ name, private: true }, null, 2)}\n`;
  const manifest = new JsonFile(join(folder, 'package.json'), initial);
  const tsconfig = new JsonFile(join(folder, 'tsconfig.json'), templates.tsconfig(isInstalled('@types/node', folder)));
  const existing = tsconfig.existed ? inspect(folder) : undefined;
  const has = (file: string): boolean => existsSync(join(folder, file));

  if (!manifest.existed) say('created', 'package.json');
  // The type of a project that has code is that code's business.
  const asksForCommonJs = /^commonjs$/i.test(String(tsconfig.get('compilerOptions', 'module')));
  if (manifest.get('type') !== 'module' && !hasCode(folder) && !asksForCommonJs && !tsconfig.get('extends')) {
    manifest.set(['type'], 'module');
    say('changed', 'package.json: set "type" to "module", as the project had no code yet');
  }
  // The samples import one another, so one is left out when what it imports is the user's own.
  const samples = has(APP) ? [] : has(GREETER) ? [APP] : [APP, GREETER, ...(has(MAIN) ? [] : [MAIN])];
  const hasMain = has(MAIN) || samples.includes(MAIN);
  addScripts(manifest, { build: 'tenon build', ...(hasMain && { start: `tenon run ${MAIN}` }) }, say);
  if (existing) addPlugin(tsconfig, existing.hasPlugins, say);
  else say('created', 'tsconfig.json');
  manifest.save();
  tsconfig.save();

  const format = existing?.formatOf() ?? (manifest.get('type') === 'module' ? 'esm' : 'commonjs');
  const texts = {
    [APP]: templates.app(format),
    [GREETER]: templates.GREETER,
    [MAIN]: templates.main(format === 'esm' && !existing),
  };
  for (const file of [APP, GREETER, MAIN]) {
    if (samples.includes(file)) {
      mkdirSync(dirname(join(folder, file)), { recursive: true });
      writeFileSync(join(folder, file), texts[file], { flag: 'wx' });
      say('created', file);
    } else if (has(file)) say('kept', file);
  }

  return [
    ...(isInstalled('tenon-di', folder) ? [] : ['npm install tenon-di']),
    ...(isInstalled('typescript', folder) ? [] : ['npm install --save-dev typescript']),
    ...(samples.includes(MAIN) ? [`npx tenon run ${MAIN}`] : []),
    ...(samples.includes(APP) && !samples.includes(MAIN)
      ? [`Import ${APP} in your program and call boot() on it.`]
      : []),
  ];
}

export function runInit(folder: string): void {
  // Changes are announced once they are certain.
  const lines: string[] = [];
  try {
    const next = init(folder, (verb, what) => lines.push(`${verb.padEnd(8)} ${what}`));
    if (next.length > 0) lines.push('', 'Next:', ...next.map((step) => `  ${step}`));
    console.log(lines.join('\n'));
  } catch (error) {
    if (!(error instanceof SetupError) && !(error instanceof Error && 'syscall' in error)) throw error;
    console.error(`error: ${error.message}`);
    process.exitCode = ExitCode.fault;
  }
}
