import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { samplesOf } from '../docs/samples.js';
import { packageRoot, writeFiles } from '../support/compile.js';
import { nodes } from './nodes.js';
import { packageManagers } from './package-managers.js';

// Nothing here is linked: the package is packed and installed as a user gets it.
const work = mkdtempSync(join(tmpdir(), 'tenon-package-'));
const repository = join(work, 'repository');
const tarball = join(work, 'tenon-di.tgz');
afterAll(() => rmSync(work, { recursive: true, force: true }));

/** Runs a command as in a shell of the user's, which knows nothing of this repository's npm script. */
function attempt(cwd, command, args, node = process.execPath) {
  const inherited = Object.entries(process.env).filter(([name]) => !/^npm_(config_local_prefix|package_)/.test(name));
  const path = process.env.PATH.split(delimiter).filter((folder) => !folder.includes('node_modules'));
  const env = {
    ...Object.fromEntries(inherited),
    YARN_ENABLE_TELEMETRY: '0',
    PATH: [dirname(node), ...path].join(delimiter),
  };
  return spawnSync(command, args, { cwd, env, encoding: 'utf8' });
}

/** Returns stdout, and fails the test on any exit code but 0. */
function run(cwd, command, args, node = process.execPath) {
  const { status, stdout, stderr } = attempt(cwd, command, args, node);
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

test('the tutorial works from its first command to its last', { timeout: 300_000 }, async () => {
  const samples = samplesOf('docs/tutorial.md');
  const files = Object.fromEntries(samples.filter(({ path }) => path).map(({ path, code }) => [path, code]));
  const [install, request, check, unitTest, build] = samples.filter(({ language }) => language === 'sh');
  const dir = installed('tutorial', 'typescript', '@types/node', tarball);
  const typed = ({ code }) => [dir, 'sh', ['-c', code]] as const;
  run(dir, 'npx', ['tenon', 'init']);
  run(...typed(install));
  rmSync(join(dir, 'src/services/greeter.ts'));
  writeFiles(dir, files);
  expect(run(...typed(unitTest))).toMatch(/pass 1\n/);
  run(...typed(build));

  for (const args of [['node_modules/.bin/tenon', 'run', 'src/main.ts'], ['dist/main.js']]) {
    const env = { ...process.env, PORT: '0', MAX_LENGTH: '12' };
    const server = spawn(process.execPath, args, { cwd: dir, env, stdio: ['ignore', 'pipe', 'inherit'] });
    onTestFinished(() => void server.kill('SIGKILL'));
    const [address] = await once(createInterface(server.stdout), 'line');
    const headers = [...request.code.matchAll(/-H '(.+?): (.+?)'/g)].map(([, name, value]) => [name, value]);
    const answer = await fetch(`${address}/notes`, {
      method: 'POST',
      headers,
      body: /-d '(.+)'/.exec(request.code)[1],
    });
    expect(await answer.text()).toBe(request.output.trim());
    expect(await (await fetch(`${address}/notes`)).text()).toBe(`[${request.output.trim()}]`);
    server.kill('SIGINT');
    expect(await once(server, 'exit')).toEqual([130, null]);
  }

  const notes = 'src/services/notes.ts';
  writeFiles(dir, { [notes]: files[notes].replace('Current<Author>', 'Author') });
  expect(attempt(...typed({ code: `NODE_ENV=development ${check.code}` }))).toMatchObject({
    status: 1,
    stdout: check.output,
  });
});

test('a production install leaves TypeScript out, and the built program runs', () => {
  const dir = installed('production', tarball);
  run(dir, 'npm', ['install', '--prefer-offline', '--no-audit', '--save-dev', 'typescript@6']);
  run(dir, 'npx', ['tenon', 'init']);
  run(dir, 'npx', ['tenon', 'build']);
  run(dir, 'npm', ['ci', '--prefer-offline', '--no-audit', '--omit=dev']);
  expect(existsSync(join(dir, 'node_modules/typescript'))).toBe(false);
  expect(run(dir, process.execPath, ['dist/main.js'])).toBe('Hello, world!\n');
});

test.each(['6', '7'])('a pnpm workspace wires a package that is consumed as source, on TypeScript %s', (version) => {
  const root = join(work, `pnpm-${version}`);
  const dependencies = { 'tenon-di': `file:${tarball}` };
  writeFiles(root, {
    'package.json': { private: true },
    'pnpm-workspace.yaml': 'packages: [api, shared]',
    'shared/package.json': { name: '@repo/shared', type: 'module', exports: './src/index.ts', dependencies },
    'shared/src/index.ts': `export * from './words.js';`,
    'shared/src/words.ts': `import { Service } from 'tenon-di';
      export interface Words { hello: string }
      @Service() export class French implements Words { hello = 'Bonjour'; }`,
    'api/package.json': {
      name: 'api',
      dependencies: { ...dependencies, '@repo/shared': 'workspace:*', typescript: version },
    },
  });
  const dir = join(root, 'api');
  const pnpm = (...args) => [dir, process.execPath, [packageManagers.pnpm, ...args]] as const;
  run(...pnpm('install', '--prefer-offline', '--no-frozen-lockfile'));
  expect(run(...pnpm('exec', 'tenon', 'init'))).toContain('pnpm exec tenon run src/main.ts');
  writeFiles(dir, {
    'src/app.ts': `import { French } from '@repo/shared';
      import { Kernel } from 'tenon-di/kernel';
      export default new Kernel({ root: import.meta.url, scan: './services', configure: (it) => void it.register(French) });`,
    'src/services/greeter.ts': `import type { Words } from '@repo/shared';
      import { Service } from 'tenon-di';
      @Service() export class Greeter {
        constructor(private words: Words) {}
        greet(name: string) { return this.words.hello + ', ' + name; }
      }`,
  });
  expect(run(...pnpm('exec', 'tenon', 'run', 'src/main.ts'))).toBe('Bonjour, world\n');
  expect(attempt(...pnpm('exec', 'tenon', 'build'))).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('--import tenon-di/register'),
  });
  expect(run(dir, process.execPath, ['--import', 'tenon-di/register', 'dist/main.js'])).toBe('Bonjour, world\n');
});

describe("Yarn Plug'n'Play", () => {
  function initialised(version) {
    const dir = join(work, `yarn-${version}`);
    const registry = run(work, 'npm', ['config', 'get', 'registry']).trim();
    writeFiles(dir, {
      'package.json': { name: 'app' },
      'yarn.lock': '',
      '.yarnrc.yml': {
        npmRegistryServer: registry,
        enableImmutableInstalls: false,
      },
    });
    const yarn = (...args) => [dir, process.execPath, [packageManagers.yarn, ...args]] as const;
    run(...yarn('add', `tenon-di@${tarball}`, `typescript@${version}`));
    expect(run(...yarn('tenon', 'init'))).toMatch(/Next:\n {2}yarn tenon run src\/main.ts\n$/);
    return yarn;
  }

  test('runs and builds on TypeScript 6', () => {
    const yarn = initialised('6');
    expect(run(...yarn('tenon', 'run', 'src/main.ts'))).toBe('Hello, world!\n');
    run(...yarn('tenon', 'build'));
    expect(run(...yarn('node', 'dist/main.js'))).toBe('Hello, world!\n');
  });

  test('is named as the cause where TypeScript 7 finds no package', () => {
    const yarn = initialised('7');
    for (const command of [['run', 'src/main.ts'], ['build']]) {
      expect(attempt(...yarn('tenon', ...command))).toMatchObject({
        status: 1,
        stderr: expect.stringContaining('nodeLinker: node-modules'),
      });
    }
  });
});

test('it installs from a git URL', { timeout: 600_000 }, () => {
  const dir = installed('from-git', 'typescript', `git+${pathToFileURL(repository).href}`);
  run(dir, 'npx', ['tenon', 'init']);
  expect(run(dir, 'npx', ['tenon', 'run', 'src/main.ts'])).toBe('Hello, world!\n');
});
