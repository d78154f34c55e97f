import { mkdirSync, mkdtempSync, readdirSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { afterAll } from 'vitest';

const require = createRequire(import.meta.url);
const ts = require('typescript');

export const packageRoot = join(import.meta.dirname, '../..');

const folders: string[] = [];
afterAll(() => folders.splice(0).forEach((folder) => rmSync(folder, { recursive: true, force: true })));

export const defaultCompilerOptions = {
  module: 'nodenext',
  target: 'es2022',
  lib: ['es2023', 'esnext.disposable'],
  types: ['node'],
  strict: true,
  skipLibCheck: true,
  rootDir: 'src',
  outDir: 'dist',
};

export interface CompileOptions {
  /** Also report type errors. */
  check?: boolean;
  /** The transformer's option. Default: every `domain` folder. */
  include?: string[];
  /** As in a tsconfig, on top of the defaults. */
  compilerOptions?: Record<string, unknown>;
  /** On top of `{ name: 'app', type: 'module' }`. */
  packageJson?: Record<string, unknown>;
  /** More files, by their paths from the project's root, such as `node_modules/acme/index.d.ts`. */
  rootFiles?: Record<string, string | object>;
  /** The folder of the TypeScript to install, for the hosts that load it themselves. */
  typescript?: string;
}

export function writeFiles(dir: string, files: Record<string, string | object>) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, path)), { recursive: true });
    writeFileSync(join(dir, path), typeof content === 'string' ? content : JSON.stringify(content, null, 2));
  }
}

/** A folder that is removed after the test file, in which this package and its dev dependencies are installed. */
export function fixtureFolder(files: Record<string, string | object> = {}, typescript?: string) {
  const dir = realpathSync(mkdtempSync(join(tmpdir(), 'tenon-fixture-')));
  folders.push(dir);
  writeFiles(dir, files);
  mkdirSync(join(dir, 'node_modules'), { recursive: true });
  const link = (name: string, target: string) => symlinkSync(target, join(dir, 'node_modules', name), 'junction');
  link('tenon-di', packageRoot);
  if (typescript) link('typescript', typescript);
  const own = readdirSync(join(dir, 'node_modules'));
  for (const name of readdirSync(join(packageRoot, 'node_modules'))) {
    if (!name.startsWith('.') && !own.includes(name)) link(name, join(packageRoot, 'node_modules', name));
  }
  return dir;
}

/** Writes a project: TypeScript files under `src/`, any other under both `src/` and `dist/`. */
export function writeProject(files: Record<string, string>, options: CompileOptions = {}) {
  const plugins = [{ transform: 'tenon-di/transformer', include: options.include ?? ['src/**/domain/**'] }];
  const placed = Object.entries(files).flatMap(([path, text]) =>
    (/\.[cm]?tsx?$/.test(path) ? ['src'] : ['src', 'dist']).map((folder) => [`${folder}/${path}`, text]),
  );
  return fixtureFolder(
    {
      'package.json': { name: 'app', type: 'module', ...options.packageJson },
      'tsconfig.json': {
        compilerOptions: { ...defaultCompilerOptions, plugins, ...options.compilerOptions },
        include: ['src'],
      },
      ...Object.fromEntries(placed),
      ...options.rootFiles,
    },
    options.typescript,
  );
}

/** Parsing the standard library and @types/node is most of a small compilation, so all test files share the result. */
const parsed = (globalThis[Symbol.for('tenon-di.test.parsed')] ??= new Map());

/** Emits the project in `dir` with the real compiler and transformer. Diagnostics read `src/a.ts:3 TS94001 message`. */
export function compileFolder(dir: string, { check = false } = {}): string[] {
  const config = ts.getParsedCommandLineOfConfigFile(join(dir, 'tsconfig.json'), {}, ts.sys);
  const host = ts.createCompilerHost(config.options);
  const { getSourceFile } = host;
  host.getCurrentDirectory = () => dir;
  host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeErrors;
  host.getSourceFile = (file, settings, ...rest) => {
    if (file.includes('tenon-fixture-')) return getSourceFile(file, settings, ...rest);
    const id = `${file} ${settings.languageVersion} ${settings.impliedNodeFormat}`;
    if (!parsed.has(id)) parsed.set(id, getSourceFile(file, settings, ...rest));
    return parsed.get(id);
  };
  const { fileNames: rootNames, options, projectReferences } = config;
  const program = ts.createProgram({ rootNames, options, projectReferences, host });

  const diagnostics = [
    ...config.errors,
    ...(check ? ts.getPreEmitDiagnostics(program) : program.getSyntacticDiagnostics()),
  ];
  const transformer = require('tenon-di/transformer');
  const extras = { ts, addDiagnostic: (diagnostic) => diagnostics.push(diagnostic) };
  const before = [(transformer.default ?? transformer)(program, options.plugins[0], extras)];
  const emitted = program.emit(undefined, undefined, undefined, false, { before });

  return [...diagnostics, ...emitted.diagnostics].map(({ file, start, code, messageText }) => {
    const place = file ? `${relative(dir, file.fileName)}:${file.getLineAndCharacterOfPosition(start).line + 1} ` : '';
    return `${place}TS${code} ${ts.flattenDiagnosticMessageText(messageText, '\n')}`;
  });
}

/** Writes a project and emits it to `dist/`. */
export function compile(files: Record<string, string>, options: CompileOptions = {}) {
  const dir = writeProject(files, options);
  return { dir, diagnostics: compileFolder(dir, options) };
}
