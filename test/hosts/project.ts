import { spawn, spawnSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { onTestFinished, vi } from 'vitest';
import { defaultCompilerOptions, fixtureFolder, packageRoot, writeFiles } from '../support/compile.js';

/** What a host is tried on. Default: this repository's TypeScript, and the Node that runs the tests. */
export interface Toolchain {
  typescript?: string;
  node?: string;
  /** The folders of packages to install in place of this repository's, by name. */
  packages?: Record<string, string>;
}

export const TENON = 'node_modules/tenon-di/dist/esm/cli.js';

const MATRIX_TOOLS = [
  'jest',
  '@jest',
  'webpack',
  'webpack-cli',
  'rollup',
  '@swc',
  '@rspack',
  'tsdown',
  'tsup',
  'ts-node',
];

export const tsconfig = (compilerOptions = {}) => ({
  compilerOptions: {
    ...defaultCompilerOptions,
    types: [],
    plugins: [{ transform: 'tenon-di/transformer', include: ['src/**/domain/**'] }],
    ...compilerOptions,
  },
  include: ['src'],
});

/** A project in which the package is a real copy, since tools treat a linked one as the user's own code. */
export function project(files, { typescript, node = process.execPath, packages = {} }: Toolchain = {}) {
  const dir = fixtureFolder(
    { 'package.json': { name: 'app', type: 'module' }, 'tsconfig.json': tsconfig(), ...files },
    typescript,
  );
  const installed = (name) => join(dir, 'node_modules', name);
  rmSync(installed('tenon-di'));
  for (const part of ['dist', 'package.json'])
    cpSync(join(packageRoot, part), installed(`tenon-di/${part}`), { recursive: true });
  for (const name of MATRIX_TOOLS) {
    const tool = join(packageRoot, 'test/matrix/node_modules', name);
    if (existsSync(tool) && !existsSync(installed(name))) symlinkSync(tool, installed(name), 'junction');
  }
  for (const [name, folder] of Object.entries(packages)) {
    rmSync(installed(name), { force: true });
    symlinkSync(folder, installed(name), 'junction');
  }

  const inherited = Object.entries(process.env).filter(([name]) => !/^(VITEST|CI$|NODE_ENV$)/.test(name));
  const env = {
    ...Object.fromEntries(inherited),
    NO_COLOR: '1',
    DO_NOT_TRACK: '1',
    PATH: dirname(node) + delimiter + process.env.PATH,
  };
  return {
    dir,
    write: (more) => writeFiles(dir, more),
    remove: (path) => rmSync(join(dir, path), { recursive: true }),
    /** Runs Node to its end. `output` is stdout, then stderr. */
    node(...args: string[]) {
      const { status, stdout, stderr } = spawnSync(node, args, { cwd: dir, env, encoding: 'utf8', timeout: 120_000 });
      return { status, output: stripVTControlCharacters(stdout + stderr) };
    },
    /** Starts Node in a process group of its own, as a terminal does, and stops it when the test ends. */
    start(...args: string[]) {
      const child = spawn(node, args, { cwd: dir, env, detached: true });
      onTestFinished(() => void child.kill());
      let [unread, all] = ['', ''];
      for (const stream of [child.stdout, child.stderr]) stream.on('data', (data) => ((unread += data), (all += data)));
      return {
        child,
        everything: () => all,
        /** Waits for the text, and forgets all that was printed up to it. */
        async prints(text: string) {
          const find = () => {
            const at = unread.indexOf(text);
            if (at < 0) throw new Error(`Waited for "${text}", and got:\n${unread}`);
            unread = unread.slice(at + text.length);
          };
          await vi.waitFor(find, { timeout: 45_000 });
        },
      };
    },
  };
}

/** `Signup` asks for `Wanted`, which only `wanted.ts` ties to an interface: an edit there changes its record. */
export const shop = {
  'src/ports.ts': `export interface Mail { name: string }\nexport interface Post { name: string }`,
  'src/wanted.ts': `import type { Mail } from './ports.js';\nexport type Wanted = Mail;`,
  'src/services/senders.ts': `import { Service } from 'tenon-di';
    import type { Mail, Post } from '../ports.js';
    @Service() export class Smtp implements Mail { name = 'mail'; }
    @Service() export class Courier implements Post { name = 'post'; }`,
  'src/services/domain/clock.ts': `export class Clock { now = 'noon'; }`,
  'src/services/süß & co/shop.ts': `import { Service } from 'tenon-di';\n@Service() export class Sweets {}`,
  'src/services/script.ts': `throw new Error('A file with no service ran.');\nexport class Plain {}`,
  'src/services/signup.ts': `import { Service } from 'tenon-di';
    import type { Wanted } from '../wanted.js';
    import type { Clock } from './domain/clock.js';
    @Service() export class Signup {
      constructor(private sender: Wanted, private clock: Clock) {}
      report() { return 'by ' + this.sender.name + ' at ' + this.clock.now; }
      fail(): never { throw new Error('on line 7'); }
    }`,
  'src/app.ts': `import { Kernel } from 'tenon-di/kernel';
    export default new Kernel({ root: import.meta.url, scan: './services' });`,
  'src/main.ts': `import kernel from './app.js';
    import { Signup } from './services/signup.js';
    kernel.boot().then((container) => console.log(container.get(Signup).report()));`,
};

/** Saves a file again as Windows PowerShell does. */
export function saveAsUtf16(dir: string, path: string, order: 'le' | 'be' = 'le') {
  const bytes = Buffer.from(`\uFEFF${readFileSync(join(dir, path), 'utf8')}`, 'utf16le');
  writeFileSync(join(dir, path), order === 'le' ? bytes : bytes.swap16());
}

/** `src/side.ts` prints which file a host chooses by its conditions, beside the sources and through `outDir`. */
export const conditional = {
  imports: {
    '#near': { custom: './src/custom.js', browser: './src/web.js', default: './src/server.js' },
    '#built': { custom: './dist/custom.js', browser: './dist/web.js', default: './dist/server.js' },
  },
  files: {
    ...Object.fromEntries(
      ['custom', 'web', 'server'].map((it) => [`src/${it}.ts`, `export const side: string = '${it}';`]),
    ),
    'src/side.ts': `import { side as near } from '#near';\nimport { side as built } from '#built';\nconsole.log(near, built);`,
  },
};

export const wantingPost = { 'src/wanted.ts': shop['src/wanted.ts'].replaceAll('Mail', 'Post') };

export const commonJsShop = {
  ...shop,
  'package.json': { name: 'app', type: 'commonjs' },
  'src/app.ts': shop['src/app.ts'].replace('import.meta.url', '__dirname'),
};
