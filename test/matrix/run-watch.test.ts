import { once } from 'node:events';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { withSourcePackage } from '../dump/projects.js';
import { project, shop, TENON, wantingPost } from '../hosts/project.js';
import { compilers } from './compilers.js';
import { nodes } from './nodes.js';

const files = {
  ...shop,
  '.env': 'CITY=Oslo',
  'src/settings.yaml': 'parameters: { size: 1 }',
  'src/main.ts': `import { mkdirSync, writeFileSync } from 'node:fs';
    import kernel from './app.js';
    import { Signup } from './services/signup.js';
    const container = await kernel.with({ config: './settings.yaml' }).boot();
    mkdirSync('uploads-' + process.pid);
    writeFileSync('data.json', String(process.pid));
    const timer = setInterval(() => {}, 1000);
    process.once('SIGTERM', () => (clearInterval(timer), console.log('stopped')));
    console.log(container.get(Signup).report(), process.env.CITY, container.parameter('size'), container.has('extra'));`,
};

test.each([
  ['6', '20'],
  ['7', '24'],
])(
  'tenon run --watch follows types, new services, config and variables, on TypeScript %s and Node %s',
  async (version, node) => {
    const app = project(files, { typescript: compilers[version], node: nodes[node] });
    const { child, prints } = app.start(TENON, 'run', '--watch', '--env-file', '.env', 'src/main.ts');
    let restarts = 0;
    child.stderr.on('data', (text) => (restarts += String(text).split('Starting again').length - 1));
    await prints('by mail at noon Oslo 1 false');
    app.write(wantingPost);
    await prints('stopped');
    await prints('by post at noon Oslo 1 false');
    app.write({
      'src/services/new/extra.ts': `import { Service } from 'tenon-di'; @Service({ id: 'extra' }) export class Extra {`,
    });
    await prints('error TS1005');
    await prints('Watching for file changes');
    app.write({
      'src/services/new/extra.ts': `import { Service } from 'tenon-di'; @Service({ id: 'extra' }) export class Extra {}`,
    });
    await prints('Oslo 1 true');
    app.write({ 'src/settings.yaml': 'parameters: { size: 2 }' });
    await prints('Oslo 2 true');
    app.write({ '.env': 'CITY=Bergen' });
    await prints('Bergen 2 true');
    child.kill('SIGTERM');
    await Promise.all([prints('stopped'), once(child, 'exit')]);
    // What the program wrote itself started it no further time.
    expect(restarts).toBe(5);
  },
);

test('tenon run --watch finds a new service in a package of the workspace', async () => {
  const app = project({
    ...withSourcePackage,
    'src/main.ts': `import kernel from './app.js'; import { Till } from './till.js';
      console.log('by ' + (await kernel.boot()).get(Till).pay.name);`,
  });
  symlinkSync(join(app.dir, 'packages/core'), join(app.dir, 'node_modules/core'), 'junction');
  const { prints } = app.start(TENON, 'run', '--watch', 'src/main.ts');
  await prints('by cash');
  app.write({
    'packages/core/src/cards/card.ts': `import { Service } from 'tenon-di'; import type { Pay } from '../index.js';
      @Service({ primary: true }) export class Card implements Pay { name = 'card'; }`,
  });
  await prints('by card');
});
