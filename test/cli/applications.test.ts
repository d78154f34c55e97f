import { spawnSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { tenonBin } from '../support/commands.js';
import { fixtureFolder, packageRoot, writeFiles } from '../support/compile.js';
import { run } from './shop.js';

const kernel = (body = '') =>
  `import { Kernel, ref } from 'tenon-di/kernel';
const kernel = new Kernel({ root: import.meta.url, configure(builder) { ${body} } });\n`;
const eager = "builder.register('noisy', class { constructor() { console.log('CONSTRUCTED'); } }).eager();";

const dir = fixtureFolder({
  'package.json': { type: 'module' },
  'noisy.js': `${kernel("console.log('configuring');")}
    (await import('node:fs')).writeSync(1, 'straight to the descriptor\\n');
    setInterval(() => {}, 1000);
    export default kernel;`,
  'boots.js': `${kernel(eager)}await kernel.boot().catch(() => {});\nexport default kernel;`,
  'boots-compiled.js': `${kernel(eager)}await (await kernel.compile()).boot();\nexport default kernel;`,
  'throws.js': "\nthrow new Error('no licence file');",
  'hook-throws.js': `${kernel("throw new Error('no such plan');")}export default kernel;`,
  'exits.js': 'process.exit(0);',
  'waits.js': 'await new Promise(() => {});',
  'named.js': `${kernel()}export { kernel };`,
  'other.js': 'export default { listen() {} };',
  'common.cjs': "const { Kernel } = require('tenon-di/kernel'); exports.default = new Kernel({ root: __dirname });",
  'many.js': `${kernel('for (let i = 0; i < 1000; i++) builder.register(`s${i}`, class {}).args(ref(`gone${i}`));')}export default kernel;`,
  'warns.js': `${kernel("builder.register('old', class {}).deprecated('Use new.'); builder.register('user', class {}).args(ref('old'));")}export default kernel;`,
  'reads.js': `${kernel("builder.setParameter('dsn', `db://${process.env.PASSWORD}@host`); builder.setParameter('all', process.env);")}export default kernel;`,
});

describe.concurrent('the application module', () => {
  test('may print and leave handles open', async () => {
    const { status, stdout, stderr } = await run(dir, ['check', '--app', 'noisy.js', '--json']);
    expect([status, JSON.parse(stdout).ok]).toEqual([0, true]);
    expect(stderr).toBe('straight to the descriptor\nconfiguring\n');
  });

  test('may be CommonJS', async () => {
    expect((await run(dir, ['check', '--app', 'common.cjs'])).stdout).toContain('No problems');
  });

  test('may use another installed copy of the package', async () => {
    for (const path of ['package.json', 'dist/esm'])
      cpSync(join(packageRoot, path), join(dir, 'own/node_modules/tenon-di', path), { recursive: true });
    writeFiles(dir, {
      'own/app.js': `${kernel("builder.register('user', class {}).args(ref('gone'));")}export default kernel;`,
    });
    const explained = await run(dir, ['explain', 'user', '--app', 'own/app.js']);
    expect(explained.stdout).toContain('gets nothing');
    const dumped = await run(dir, ['dump', '--out', 'own/container.js', '--app', 'own/app.js']);
    expect(dumped.stderr).toMatch(/^own\/app\.js:2 {2}service-not-found/);
  });

  test.each([
    ['boots.js', 'app-boots', 'boots a container while it is loaded', 3],
    ['boots-compiled.js', 'app-boots', 'boots a container while it is loaded', 3],
    ['throws.js', 'app-failed', 'threw while it was imported: no licence file', 2],
    ['hook-throws.js', 'app-failed', 'threw while its wiring was built: no such plan', 2],
    ['exits.js', 'app-failed', 'ended the process (exit code 0)', 1],
    ['waits.js', 'app-failed', 'waits for a promise that never settles', undefined],
    ['named.js', 'app-not-found', 'has no default export.\nAdd "export default kernel".', undefined],
    ['other.js', 'app-not-found', 'The default export of other.js is no kernel.', undefined],
    ['absent.js', 'app-not-found', 'There is no file absent.js.', undefined],
  ])('%s is refused with %s', async (file, code, message, line) => {
    const { status, stdout, stderr } = await run(dir, ['list', '--app', file, '--json']);
    expect([status, stderr]).toEqual([1, '']);
    expect(JSON.parse(stdout).problems).toEqual([
      { code, message: expect.stringContaining(message), location: line && { file, line } },
    ]);
  });

  test('has all of a thousand problems listed', async () => {
    const { stdout } = await run(dir, ['check', '--app', 'many.js']);
    expect(stdout.match(/service-not-found/g)).toHaveLength(1000);
  });

  test('passes with warnings, which are shown once', async () => {
    const { status, stdout, stderr } = await run(dir, ['check', '--app', 'warns.js']);
    expect([status, stderr]).toEqual([0, '']);
    expect(stdout).toMatch(/^warns\.js:2 {2}warning [^]*Use new\.[^]*No problems and 1 warning/);
  });

  test('does not get a variable printed by reading it itself', async () => {
    const { stdout } = await run(dir, ['list', '--parameters', '--app', 'reads.js'], { PASSWORD: 'correct-horse' });
    expect(stdout).toContain('"db://%env(PASSWORD)%@host"');
    expect(stdout).not.toContain('correct-horse');
  });
});

test('colour needs a terminal, and NO_COLOR turns it off', () => {
  const terminal = ['--import', 'data:text/javascript,process.stdout.isTTY=true'];
  const output = (env) =>
    spawnSync(process.execPath, [...terminal, tenonBin, 'check', '--app', 'common.cjs'], {
      cwd: dir,
      env,
    }).stdout.toString();
  expect(output({})).toContain('\x1b[32mNo problems');
  expect(output({ NO_COLOR: '1' })).toBe('No problems in 0 services (development).\n');
});
