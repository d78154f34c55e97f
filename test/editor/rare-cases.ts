import { existsSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { fixtureFolder, writeProject } from '../support/compile.js';
import { connect } from './client.js';
import { APP, compilerOptions, open } from './suite.js';

/** Only the matrix runs these, since each starts a server. */
export function describeRareCases(typescript: string) {
  const project = (files) => open(writeProject(files, { typescript, compilerOptions }));

  test('a fix is offered only where it compiles and mends, and suits the way in which the file is written', async () => {
    const [CLASSES, USERS] = ['src/services/classes.ts', 'src/services/users.ts'];
    const client = await project({
      'app.ts': APP,
      'ports.ts': `export interface Log { write(): void } export interface Mailer { send(): void }
        interface Inner { keep(): void } export type { Inner as Store }; export interface Queue { push(n: number): void }`,
      'far.ts': `import { Service } from 'tenon-di'; @Service() export class Far {}`,
      'services/classes.ts': `import { Service as Injectable } from 'tenon-di';
import type { Log } from '../ports.js';
const options = { primary: false };
@Injectable() export class FileLog implements Log { write() {} }
@Injectable({ ...options }) export class NullLog implements Log { write() {} }
@Injectable() export class Smtp { send() {} }
@Injectable() export class Disk { keep() {} }
@Injectable() export class List { push(n: Date) {} }
@Injectable({ lifetime: 'scoped' }) export class Tx {}
export class Hidden { private constructor() {} }`,
      'services/users.ts': `import { Service } from 'tenon-di';
import type { Log, Mailer as Post, Queue } from '../ports.js';
import type * as ports from '../ports.js';
import type { Far } from '../far.js';
import { Tx, type Hidden } from './classes.js';
@Service() export class A { constructor(log: Log) {} }
@Service() export class B { constructor(post: Post) {} }
@Service() export class C { constructor(store: ports.Store) {} }
@Service() export class D { constructor(queue: Queue) {} }
@Service() export class E { constructor(hidden: Hidden) {} }
@Service() export class F { constructor(far: Far) {} }
@Service() export class G { constructor(...all: Tx[]) {} }
@Service() export class H { constructor(one: Tx = new Tx()) {} }
@Service() export class I { constructor({ tx: own }: { tx: Tx }) {} }`,
    });
    await vi.waitFor(() => expect(client.diagnostics()).toHaveLength(9), 40_000);
    for (const text of ['queue:', 'hidden:', 'far:', 'all:', 'one:'])
      expect(await client.fixes(USERS, text), text).toEqual([]);
    expect(client.diagnostics().find(({ place }) => place.endsWith('Far')).relatedInformation).toMatchObject([
      { message: expect.stringContaining('no scan finds it') },
    ]);
    expect(await client.hover(USERS, 'own }')).toContain('gets [Tx]');

    await client.fix(USERS, 'log:', 'Make NullLog primary');
    await client.fix(USERS, 'post:', 'Add "implements Mailer" to Smtp');
    await client.fix(USERS, 'store:', 'Add "implements Inner" to Disk');
    await client.fix(USERS, 'own }', (await client.fixes(USERS, 'own }'))[0].title);
    expect(client.textOf(CLASSES)).toContain('@Injectable({ ...options, primary: true })');
    expect(client.textOf(USERS)).toContain('{ tx: own }: { tx: Current<Tx> }');
    for (const path of [CLASSES, USERS]) await client.save(path);
    await client.shows(
      ...['...all', 'one', 'far', 'hidden', 'queue'].map((it) => expect.stringContaining(`${it.replace('...', '')}: `)),
    );
  });

  test('hover tells the alternatives apart, and a folder that goes is noticed', async () => {
    const path = 'src/services/files.ts';
    const dir = writeProject(
      {
        'app.ts': APP,
        'services/files.ts': `import { Service } from 'tenon-di';
export interface Files { read(): void }
@Service({ when: { env: 'STORAGE', is: 's3' } }) export class S3 implements Files { read() {} }
@Service()
export default class { constructor(files: Files) {} }`,
        'services/local/disk.ts': `import { Service } from 'tenon-di'; import type { Files } from '../files.js';
@Service({ fallback: true }) export class Disk implements Files { read() {} }`,
      },
      { typescript, compilerOptions },
    );
    const client = await open(dir);
    await vi.waitFor(
      async () => expect(await client.hover(path, 'files:')).toMatch(/\[Disk].*is not "s3".*\[S3].*STORAGE is "s3"/s),
      40_000,
    );
    expect(await client.hover(path, 'class {')).toContain('singleton');
    rmSync(join(dir, 'src/services/local'), { recursive: true });
    await client.notice('src/services/local');
    await client.shows(`service-not-found ${path} files: Files`);
  });

  test('an application that loops ends when the server is killed', async () => {
    const loop = "import { writeFileSync } from 'node:fs'; writeFileSync('pid', `${process.pid}`); for (;;);";
    const dir = writeProject({ 'app.ts': `${loop}\n${APP}` }, { typescript, compilerOptions });
    const client = await connect(dir);
    const pid = await vi.waitUntil(
      () => existsSync(join(dir, 'pid')) && Number(readFileSync(join(dir, 'pid'))),
      40_000,
    );
    client.kill();
    // Where nothing reaps an orphan, it stays as a zombie.
    const isAlive = () => existsSync(`/proc/${pid}`) && !readFileSync(`/proc/${pid}/stat`, 'utf8').includes(') Z ');
    await vi.waitFor(() => expect(isAlive()).toBe(false), 10_000);
  });

  test('in a shared package each application is named, and a fix imports another package by its name', async () => {
    const tsconfig = { compilerOptions: { ...compilerOptions, module: 'nodenext' }, include: ['src'] };
    const application = (name, heritage) => ({
      [`${name}/package.json`]: { name, type: 'module' },
      [`${name}/tsconfig.json`]: tsconfig,
      [`${name}/src/app.ts`]: APP.replace("'./services'", "['./services', '../../common']"),
      [`${name}/src/services/smtp.ts`]: `import { Service } from 'tenon-di'; import type * as common from '@shop/common';
        @Service() export class Smtp ${heritage}{ send() {} }`,
    });
    const COMMON = 'common/index.ts';
    const dir = fixtureFolder(
      {
        'package.json': { private: true },
        'common/package.json': { name: '@shop/common', type: 'module', exports: './index.ts' },
        [COMMON]: `import { Service } from 'tenon-di'; export interface Mailer { send(): void }
          @Service() export class Orders { constructor(mailer: Mailer) {} }`,
        'node_modules/@shop/.keep': '',
        ...application('api', 'implements common.Mailer '),
        ...application('jobs', ''),
      },
      typescript,
    );
    symlinkSync(join(dir, 'common'), join(dir, 'node_modules/@shop/common'), 'junction');
    const client = await open(dir);
    await client.shows(`service-not-found ${COMMON} mailer: Mailer`);
    expect(client.diagnostics()[0].message).toMatch(/This is in the application jobs\.$/);
    await vi.waitFor(
      async () => expect(await client.hover(COMMON, 'mailer:')).toMatch(/In api: .*\[Smtp].*In jobs: .*nothing/s),
      40_000,
    );
    const changed = await client.fix(COMMON, 'mailer:', 'Add "implements Mailer" to Smtp');
    expect(client.textOf(changed)).toContain("import type { Mailer } from '@shop/common';");
  });
}
