import { describe, expect, test } from 'vitest';
import { START as MAIN } from '../dump/projects.js';
import { project, shop, TENON, wantingPost } from '../hosts/project.js';
import { bundlers, START } from '../hosts/suites/bundlers.js';
import { compilers } from './compilers.js';
import { nodes } from './nodes.js';

const UNPROVIDED = { 'src/wanted.ts': 'export interface Wanted { name: string }' };
const PIGEON = {
  'src/services/birds/pigeon.ts': `import { Service } from 'tenon-di'; import type { Wanted } from '../../wanted.js';
    @Service() export class Pigeon implements Wanted { name = 'pigeon'; }`,
};

describe.each(Object.entries(bundlers))('%s', (name, script) => {
  const create = (options = '') =>
    project(
      {
        ...shop,
        'src/start.ts': MAIN,
        'bundle.js': `${START}\n${script.replace(/(tenon\.\w+)\(\)/, `$1(${options})`)}`,
      },
      { typescript: compilers['7'], node: nodes['24'] },
    );

  test('writes the dump that its options name, and fails on a fault in the wiring', () => {
    const app = create(`{ dump: 'src/container.js' }`);
    expect(app.node('bundle.js', 'src/start.ts')).toEqual({ status: 0, output: 'bundled\n' });
    expect(app.node('out/main.js').output).toBe('by mail at noon\n');
    app.write(UNPROVIDED);
    expect(app.node('bundle.js', 'src/start.ts')).toEqual({
      status: 1,
      output: expect.stringMatching(/signup\.ts:5 +service-not-found/),
    });
  });

  test('keeps a dump that it imports fresh while it watches, through a fault that a new file mends', async () => {
    const app = create();
    const reports = (text) =>
      expect.poll(() => app.node('out/main.js').output, { timeout: 60_000, interval: 500 }).toBe(text);
    expect(app.node(TENON, 'dump', '--out', 'src/container.js').status).toBe(0);
    app.write(wantingPost);
    const { prints } = app.start('bundle.js', 'src/start.ts', 'watch');
    await prints('bundled\n');
    expect(app.node('out/main.js').output).toBe('by post at noon\n');
    app.write({ 'src/wanted.ts': shop['src/wanted.ts'] });
    await reports('by mail at noon\n');
    // The scripts of these two print no fault while they watch, and tsup sees no new file.
    if (name === 'tsup' || name === 'tsdown') return;
    app.write(UNPROVIDED);
    await prints('service-not-found');
    app.write(PIGEON);
    await reports('by pigeon at noon\n');
  });
});

test.each(['tsup', 'tsdown'])('%s builds two formats at once with one plugin', (name) => {
  const plugins = name === 'tsup' ? 'esbuildPlugins: [tenon.esbuild()]' : 'plugins: [tenon.rollup()]';
  const app = project(
    {
      ...shop,
      'src/start.ts': MAIN,
      'bundle.js': `import tenon from 'tenon-di/plugin'; import { build } from '${name}';
        await build({ config: false, entry: ['src/start.ts'], outDir: 'out', format: ['esm', 'cjs'], external: [/^tenon-di/], ${plugins} });
        console.log('bundled');`,
    },
    { typescript: compilers['7'], node: nodes['24'] },
  );
  expect(app.node(TENON, 'dump', '--out', 'src/container.js').status).toBe(0);
  app.write(wantingPost);
  expect(app.node('bundle.js')).toEqual({ status: 0, output: expect.stringContaining('bundled\n') });
  expect(app.node('out/start.cjs').output).toBe('by post at noon\n');
});
