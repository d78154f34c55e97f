import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

export const packageRoot = join(import.meta.dirname, '../..');
export const generated = join(import.meta.dirname, '../.generated');

const COMMON_OPTIONS = {
  module: 'nodenext',
  target: 'es2022',
  types: [],
  noCheck: true,
  // Constructors then only assign, exactly as in the subjects that are written in JavaScript.
  useDefineForClassFields: false,
  rootDir: 'src',
  outDir: 'dist',
};

/** The ways to turn `src/` into `dist/`. */
export const compilers = {
  tenon: { command: 'ts-patch/bin/tspc.js', options: { plugins: [{ transform: 'tenon-di/transformer' }] } },
  decorators: { command: 'typescript/bin/tsc', options: { experimentalDecorators: true, emitDecoratorMetadata: true } },
};

export const node = (args, options) => execFileSync(process.execPath, args, { encoding: 'utf8', ...options });

function linkTenon() {
  const link = join(generated, 'node_modules/tenon-di');
  mkdirSync(dirname(link), { recursive: true });
  rmSync(link, { force: true });
  symlinkSync(packageRoot, link, 'junction');
}

/** It imports its chunks by their hashes, so it changes whenever they do. */
const transformerVersion = () => readFileSync(join(packageRoot, 'dist/cjs/transformer.js'), 'utf8');

/** Writes a project under `.generated/`, compiles it unless it is up to date, and returns its folder. */
export function project(name, files, compiler) {
  linkTenon();
  const folder = join(generated, name);
  const all = {
    'package.json': JSON.stringify({ name: 'app', type: 'module' }),
    ...(compiler && {
      'tsconfig.json': JSON.stringify({ compilerOptions: { ...COMMON_OPTIONS, ...compiler.options } }),
    }),
    ...files,
  };
  const inputs = JSON.stringify([all, compiler === compilers.tenon && transformerVersion()]);
  const stamp = join(folder, `.built-${createHash('sha1').update(inputs).digest('hex')}`);
  if (existsSync(stamp)) return folder;

  rmSync(folder, { recursive: true, force: true });
  for (const [path, text] of Object.entries(all)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  if (compiler) node([join(packageRoot, 'node_modules', compiler.command)], { cwd: folder, stdio: 'inherit' });
  writeFileSync(stamp, '');
  return folder;
}
