import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { fixtureFolder, writeFiles, writeProject } from '../support/compile.js';
import { connect } from './client.js';

export const APP = `import { Kernel } from 'tenon-di/kernel';\nexport default new Kernel({ root: import.meta.url, scan: './services' });`;
export const compilerOptions = { lib: ['es2022'], types: [] };

export const FAULTY = {
  'app.ts': APP,
  'ports.ts': 'export interface Log { write(): void }\nexport interface Mailer { send(): void }',
  'services/logs.ts': `import { Factory, Service } from 'tenon-di';
import type { Log } from '../ports.js';
@Service() export class FileLog implements Log { write() {} }
@Service({ lifetime: 'scoped' })
export class Tx {}
class QuietLog implements Log { write() {} }
@Service() export class Makers { @Factory({ id: 'quiet' }) quiet(): QuietLog { return new QuietLog(); } }`,
  'services/mail/smtp.ts': `import { Service } from "tenon-di";\r\n/** 😀 */ @Service() export class Smtp { send() {} }\r\n`,
  'services/clock.ts': '/** The time. */\nexport class Clock {}',
  'services/signup.ts': `import { Service } from 'tenon-di';
import type { Log, Mailer } from '../ports.js';
import type { Clock } from './clock.js';
import type { Tx } from './logs.js';
@Service()
export class Signup {
  constructor(
    private readonly log: Log,
    mailer: Mailer, clock: Clock,
    tx: Tx,
    audit: Audit,
  ) {}
}
@Service({ deprecated: 'Use the log.' }) export class Audit { constructor(signup: Signup) {} }`,
};
const SIGNUP = 'src/services/signup.ts';

export async function open(dir, options?) {
  const client = await connect(dir, options);
  onTestFinished(() => client.close());
  return client;
}

export function describeServer(typescript?: string) {
  const project = (files, options?) => open(writeProject(files, { typescript, compilerOptions }), options);

  test('each problem stands at its parameter, each fix mends one, and then hover shows the wiring', async () => {
    const client = await project(FAULTY);
    const deprecated = `service-deprecated ${SIGNUP} audit: `;
    await client.shows(
      `lifetime-captive ${SIGNUP} tx: Tx`,
      `service-ambiguous ${SIGNUP} log: Log`,
      expect.stringMatching(/^service-circular .* (audit: Audit|signup: Signup)$/),
      `${deprecated}Audit`,
      `service-not-found ${SIGNUP} clock: Clock`,
      `service-not-found ${SIGNUP} mailer: Mailer`,
    );
    const byCode = (code) => client.diagnostics().find((it) => it.code === code);
    expect(byCode('service-ambiguous').relatedInformation.map(({ location }) => client.show(location))).toEqual([
      'src/services/logs.ts FileLog',
      'src/services/logs.ts quiet',
    ]);
    expect([byCode('service-ambiguous').severity, byCode('service-deprecated').severity]).toEqual([1, 2]);

    // The fixes follow the text as it is typed, before any save.
    const cycle = byCode('service-circular').place.split(' ')[1].slice(0, -1);
    await client.type(SIGNUP, `\n\n${client.textOf(SIGNUP)}`);
    const changed = [
      await client.fix(SIGNUP, 'log: Log', 'Make quiet primary'),
      await client.fix(SIGNUP, 'mailer:', 'Add "implements Mailer" to Smtp'),
      await client.fix(SIGNUP, 'clock:', 'Add @Service() to Clock'),
      await client.fix(SIGNUP, 'tx: Tx', 'Take tx as Current'),
      await client.fix(SIGNUP, `${cycle}:`, `Take ${cycle} as Lazy`),
    ];
    expect(client.textOf('src/services/mail/smtp.ts')).toBe(
      'import { Service } from "tenon-di";\r\nimport type { Mailer } from "../../ports.js";\r\n/** 😀 */ @Service() export class Smtp implements Mailer { send() {} }\r\n',
    );
    for (const path of changed) await client.save(path);
    await client.shows(expect.stringContaining(deprecated));

    await client.type(SIGNUP, `// more\n${client.textOf(SIGNUP)}`);
    expect(await client.hover(SIGNUP, 'log: Log')).toBe(
      '**log** gets [quiet]\n\nIt is the primary provider of Log.\n\nPassed over: [FileLog].',
    );
    expect(await client.providers(SIGNUP, 'Log,\n')).toEqual(['src/services/logs.ts quiet']);
    expect(await client.providers(SIGNUP, 'clock:')).toEqual(['src/services/clock.ts Clock']);
    expect(await client.hover('src/services/logs.ts', 'Tx {')).toBe(
      '**Tx**: scoped, public\n\nUsed by\n\n- [Signup], as tx',
    );
    expect(await client.hover(SIGNUP, 'constructor')).toBeUndefined();
  });

  test("it shows the transformer's diagnostics, and lives through syntax errors, crashes, hangs and bursts", async () => {
    const path = 'src/services/a.ts';
    const good = `import { Inject, Service } from 'tenon-di';\n@Service() export class B {}\n@Service() export class A { @Inject() b!: B }\n`;
    const client = await project(
      { 'app.ts': APP, 'services/a.ts': good.replace('export class B', 'class B') },
      { timeout: 15_000 },
    );
    await client.shows(`service-not-exported ${path} @Service()`);
    await client.save(await client.fix(path, 'class B', 'Export B'));
    await client.shows();
    await vi.waitFor(async () => expect(await client.hover(path, 'b!')).toContain('gets [B]'), 40_000);

    await client.save(path, good.replace('b!: B', 'static b: B'));
    await client.shows(`TS94017 ${path} @Inject()`);
    await client.save(path, `${good}let = ;`);
    await client.shows(`import-failed ${path} let = ;`);
    expect(await client.hover(path, 'b!')).toContain('gets [B]');
    await client.save(path, `${good}console.log('noise'); process.exit(3);`);
    await client.shows(`app-failed ${path} console.log('noise'); process.exit(3);`);
    for (const ending of ['for (;;);', 'let = ;', 'for (;;);', 'throw new Error("last");'])
      await client.save(path, good + ending);
    await client.shows(`import-failed ${path} throw new Error("last");`);
  });

  test('an application that never finishes loading is ended at the deadline', async () => {
    const client = await project({ 'app.ts': `for (;;);\n${APP}` }, { timeout: 300 });
    await client.shows('app-failed src/app.ts for (;;);');
    expect(client.diagnostics()[0].message).toContain('still loading after 300 ms');
  });

  test('it finds each kernel of a monorepo, follows a shared file, and runs no other program', async () => {
    const tsconfig = { compilerOptions: { ...compilerOptions, module: 'nodenext' }, include: ['src'] };
    const user = (type) => `import { Service } from 'tenon-di'; import type { Port } from '../../../common/port.js';
      @Service() export class Clock {}\n@Service() export class User { constructor(it: ${type}) {} }`;
    const packageOf = (name, app, type, more = {}) => ({
      [`${name}/package.json`]: { name, type: 'module', ...more },
      [`${name}/tsconfig.json`]: tsconfig,
      [`${name}/${app}`]: APP,
      [`${name}/src/services/user.ts`]: user(type),
    });
    const dir = fixtureFolder(
      {
        'package.json': { private: true, type: 'module' },
        'common/port.ts': 'export interface Port { a: 1 }',
        ...packageOf('api', 'src/app.ts', 'Port'),
        ...packageOf('jobs', 'src/kernel.ts', 'string', { tenon: { app: 'src/kernel.ts' } }),
        'web/package.json': { type: 'module' },
        'web/src/app.ts': "import { writeFileSync } from 'node:fs'; writeFileSync('ran', '');",
      },
      typescript,
    );
    const client = await open(dir);
    const ofJobs = 'argument-unresolvable jobs/src/services/user.ts it: string';
    await client.shows(ofJobs, 'service-not-found api/src/services/user.ts it: Port');
    writeFiles(dir, { 'common/port.ts': 'export interface Other { a: 1 }\nexport type Port = Other | undefined;' });
    await client.notice('common/port.ts');
    await client.shows(ofJobs);
    expect(existsSync(join(dir, 'web/ran'))).toBe(false);
  });
}
