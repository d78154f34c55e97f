import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { packageRoot, writeFiles } from '../support/compile.js';
import { nodes } from './nodes.js';

// Nothing here is linked: the package is packed and installed as a user gets it.
const work = mkdtempSync(join(tmpdir(), 'tenon-package-'));
const repository = join(work, 'repository');
const tarball = join(work, 'tenon-di.tgz');
afterAll(() => rmSync(work, { recursive: true, force: true }));

/** Returns stdout, and fails the test on any exit code but 0. */
function run(cwd, command, args, node = process.execPath) {
  const inherited = Object.entries(process.env).filter(([name]) => !/^npm_(config_local_prefix|package_)/.test(name));
  const path = process.env.PATH.split(delimiter).filter((folder) => !folder.includes('node_modules'));
  const env = { ...Object.fromEntries(inherited), PATH: [dirname(node), ...path].join(delimiter) };
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, env, encoding: 'utf8' });
  expect(status, `${command} ${args.join(' ')}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

function installed(name, ...packages) {
  const dir = join(work, name);
  mkdirSync(dir);
  run(dir, 'npm', ['init', '-y']);
  run(dir, 'npm', ['install', '--prefer-offline', '--no-audit', ...packages]);
  return dir;
}

beforeAll(() => {
  const listing = ['ls-files', '-z', '--cached', '--others', '--exclude-standard'];
  for (const file of execFileSync('git', listing, { cwd: packageRoot, encoding: 'utf8' }).split('\0')) {
    if (file && existsSync(join(packageRoot, file))) cpSync(join(packageRoot, file), join(repository, file));
  }
  run(repository, 'git', ['init']);
  run(repository, 'git', ['add', '.']);
  run(repository, 'git', ['-c', 'user.name=test', '-c', 'user.email=test@example.com', 'commit', '-m', 'Test']);
  symlinkSync(join(packageRoot, 'node_modules'), join(repository, 'node_modules'), 'junction');
  cpSync(join(repository, run(repository, 'npm', ['pack']).trim().split('\n').at(-1)), tarball);
}, 300_000);

const tool = (name) => join(import.meta.dirname, 'node_modules/.bin', name);

test('publint finds nothing', () => {
  expect(run(work, tool('publint'), ['run', '--strict', tarball])).not.toMatch(/Errors|Warnings/);
});

test('the types are right under every kind of module resolution', () => {
  expect(run(work, tool('attw'), [tarball])).toContain('No problems found');
});

describe.each(['5.9', '6', '7'])('the tarball beside TypeScript %s alone', (version) => {
  let dir;
  beforeAll(() => {
    dir = installed(`typescript ${version}`, `typescript@${version}`, tarball);
    run(dir, 'npx', ['tenon', 'init']);
  }, 300_000);

  test.each(Object.entries(nodes))('what tenon init writes runs and builds on Node %s', (_version, node) => {
    expect(run(dir, 'npx', ['tenon', 'run', 'src/main.ts'], node)).toBe('Hello, world!\n');
    expect(run(dir, 'npx', ['tenon', 'build'], node)).not.toMatch(/error|warning/);
    expect(run(dir, node, ['dist/main.js'])).toBe('Hello, world!\n');
  });

  test('the declarations compile without @types/node and without skipLibCheck', () => {
    const { exports } = JSON.parse(readFileSync(join(packageRoot, 'package.json'), 'utf8'));
    // An integration needs its framework's types, and the transformer those of TypeScript 5.9 or 6.
    const entries = Object.keys(exports)
      .filter((entry) => !/integrations|ts-patch|matchers|^"/.test(JSON.stringify(exports[entry])))
      .map((entry, index) => `export * as entry${index} from 'tenon-di${entry.slice(1)}';`);
    const compilerOptions = { module: 'nodenext', target: 'es2022', strict: true, types: [], noEmit: true };
    writeFiles(join(dir, 'types'), {
      'all.mts': entries.join('\n'),
      'all.cts': entries.join('\n'),
      'tsconfig.json': { compilerOptions },
    });
    expect(run(dir, 'npx', ['tsc', '-p', 'types'])).toBe('');
  });

  test('tenon init serves a project that tsc --init began, and an older CommonJS one', () => {
    const old = { compilerOptions: { module: 'commonjs', target: 'es2021', rootDir: 'src', outDir: 'dist' } };
    for (const [name, main] of [
      ['begun', 'src/main.js'],
      ['older', 'dist/main.js'],
    ]) {
      const folder = join(dir, name);
      writeFiles(folder, { 'package.json': { name }, ...(name === 'older' && { 'tsconfig.json': old }) });
      const bin = (command) => join(dir, 'node_modules/.bin', command);
      if (name === 'begun') run(folder, bin('tsc'), ['--init']);
      run(folder, bin('tenon'), ['init']);
      expect(run(folder, bin('tenon'), ['run', 'src/main.ts'])).toBe('Hello, world!\n');
      run(folder, bin('tenon'), ['build']);
      expect(run(folder, process.execPath, [main])).toBe('Hello, world!\n');
    }
  });
});

test('it installs from a git URL', { timeout: 600_000 }, () => {
  const dir = installed('from-git', 'typescript', `git+${pathToFileURL(repository).href}`);
  run(dir, 'npx', ['tenon', 'init']);
  expect(run(dir, 'npx', ['tenon', 'run', 'src/main.ts'])).toBe('Hello, world!\n');
});
