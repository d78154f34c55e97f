import { execSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { rollup } from 'rollup';
import { dts } from 'rollup-plugin-dts';
import { describe, expect, test } from 'vitest';
import { node, tenon } from '../support/commands.js';
import { defaultCompilerOptions, fixtureFolder, writeFiles } from '../support/compile.js';
import { compilers } from './compilers.js';

const tsconfig = { compilerOptions: { ...defaultCompilerOptions, declaration: true }, include: ['src'] };
const entry = (name) => ({ types: `./dist/${name}.d.ts`, default: `./dist/${name}.js` });

/** Two types named Store, one renamed on its way out, one in both entries, and one that no entry exports. */
const library = {
  'package.json': {
    name: '@acme/mail',
    version: '1.0.0',
    type: 'module',
    files: ['dist'],
    exports: { '.': entry('index'), './extra': entry('extra') },
    peerDependencies: { 'tenon-di': '*' },
  },
  'tsconfig.json': tsconfig,
  'src/index.ts': `
    export * from './services/mailer.js';
    export type { Transport } from './ports/transport.js';
    export type { Store } from './ports/drafts.js';
    export type { Store as Archive } from './ports/archive.js';
    export const root = import.meta.url;`,
  'src/extra.ts': `export type { Transport } from './ports/transport.js'; export { Notifier } from './notifier.js';`,
  'src/ports/transport.ts': 'export interface Transport<T = string> { send(message: T): string }',
  'src/ports/drafts.ts': 'export interface Store { where: string }',
  'src/ports/archive.ts': 'export interface Store { where: string }',
  'src/ports/codec.ts': 'export interface Codec { name: string }',
  'src/notifier.ts': `
    import type { Param } from 'tenon-di';
    import type { Codec } from './ports/codec.js';
    export abstract class Notifier { constructor(readonly codec: Codec, readonly from: Param<'from'>) {} }`,
  'src/services/codec.ts': `
    import { Service } from 'tenon-di';
    import type { Codec } from '../ports/codec.js';
    @Service() export class Plain implements Codec { name = 'plain'; }`,
  'src/services/mailer.ts': `
    import { Service } from 'tenon-di';
    import type { Store as Archive } from '../ports/archive.js';
    import type { Store } from '../ports/drafts.js';
    import type { Transport } from '../ports/transport.js';
    export interface Mailer { report(): string }
    @Service() export class DefaultMailer implements Mailer {
      constructor(private transport: Transport, private drafts: Store, private archive: Archive) {}
      report() { return this.transport.send(this.drafts.where + ' ' + this.archive.where); }
    }`,
};

const application = {
  'package.json': { name: 'app', type: 'module' },
  'tsconfig.json': tsconfig,
  'src/services/all.ts': `
    import type { Archive, Mailer, Store } from '@acme/mail';
    import { Notifier, type Transport } from '@acme/mail/extra';
    import { Service } from 'tenon-di';
    @Service() export class Smtp implements Transport { send(message: string) { return 'smtp ' + message; } }
    @Service() export class Drafts implements Store { where = 'drafts'; }
    @Service() export class Old implements Archive { where = 'archive'; }
    @Service() export class Alerts extends Notifier {}
    @Service() export class Signup { constructor(readonly mailer: Mailer, readonly alerts: Alerts) {} }`,
  'src/main.ts': `
    import { fileURLToPath } from 'node:url';
    import { root } from '@acme/mail';
    import { Kernel } from 'tenon-di/kernel';
    import { Signup } from './services/all.js';
    const scan = ['./services', fileURLToPath(new URL('services', root))];
    const kernel = new Kernel({ root: import.meta.url, scan, configure: (builder) => builder.setParameter('from', 'me') });
    const { mailer, alerts } = (await kernel.boot()).get(Signup);
    console.log(mailer.report(), alerts.codec.name, alerts.from);`,
};

async function rollUp(dir) {
  const input = { index: join(dir, 'dist/index.d.ts'), extra: join(dir, 'dist/extra.d.ts') };
  const bundle = await rollup({ input, external: ['tenon-di'], plugins: [dts()] });
  await bundle.write({ dir: join(dir, 'rolled') });
  cpSync(join(dir, 'dist'), join(dir, 'rolled'), { recursive: true, filter: (path) => !path.endsWith('.d.ts') });
  rmSync(join(dir, 'dist'), { recursive: true });
  renameSync(join(dir, 'rolled'), join(dir, 'dist'));
  expect(readFileSync(join(dir, 'dist/index.d.ts'), 'utf8')).toContain('Store$1');
}

function installTarball(from, to) {
  execSync('npm pack --silent', { cwd: from });
  mkdirSync(to);
  execSync(`tar -xzf acme-mail-1.0.0.tgz --strip-components=1 -C "${to}"`, { cwd: from });
  rmSync(from, { recursive: true });
}

const link = (from, to) => symlinkSync(from, to, 'junction');

describe.each(['6', '7'])('a library and an application on TypeScript %s', (version) => {
  test.each([
    ['per-file', 'a tarball', installTarball],
    ['rolled-up', 'a tarball', installTarball],
    ['per-file', 'a workspace link', link],
    ['rolled-up', 'a workspace link', link],
  ])('%s declarations, through %s', async (declarations, _, install) => {
    const root = fixtureFolder({}, compilers[version]);
    const [libraryDir, appDir] = [join(root, 'pakete/mail bücher'), join(root, 'アプリ one')];
    writeFiles(libraryDir, library);
    writeFiles(appDir, application);
    expect(tenon(libraryDir, 'build')).toEqual({ status: 0, output: '' });
    if (declarations === 'rolled-up') await rollUp(libraryDir);
    mkdirSync(join(appDir, 'node_modules/@acme'), { recursive: true });
    install(libraryDir, join(appDir, 'node_modules/@acme/mail'));

    expect(tenon(appDir, 'build', '--no-check')).toEqual({ status: 0, output: '' });
    expect(node(appDir, 'dist/main.js')).toEqual({ status: 0, output: 'smtp drafts archive plain me\n' });
  });
});
