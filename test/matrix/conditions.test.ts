import { join } from 'node:path';
import { expect, test } from 'vitest';
import { conditional, project } from '../hosts/project.js';
import { compilers } from './compilers.js';
import { nodes } from './nodes.js';

const likeWebpack = (name, options) => `${name}({
  mode: 'none', entry: './src/side.ts', output: { path: process.cwd() + '/out' }, plugins: [tenon.${name}()], ${options}
}, (error, stats) => (error || stats.hasErrors()) && console.log(error ?? String(stats)));`;
const vite = (options) => `await (await import('vite')).build({
  logLevel: 'error', plugins: [tenon.vite()], ${options}
  build: { outDir: 'out', rolldownOptions: { input: 'src/side.ts', output: { entryFileNames: 'main.js' } } },
});`;

const app = project(
  { ...conditional.files, 'package.json': { name: 'app', type: 'module', imports: conditional.imports } },
  {
    typescript: compilers['7'],
    node: nodes['24'],
    packages: { '@rollup': join(import.meta.dirname, 'node_modules/@rollup') },
  },
);

test.each([
  ['Vite', 'web', vite('')],
  ['Vite', 'custom', vite(`resolve: { conditions: ['custom'] },`)],
  ['webpack', 'web', `import webpack from 'webpack'; ${likeWebpack('webpack', '')}`],
  [
    'webpack',
    'custom',
    `import webpack from 'webpack'; ${likeWebpack('webpack', `resolve: { conditionNames: ['custom', '...'] }`)}`,
  ],
  ['Rspack', 'web', `import { rspack } from '@rspack/core'; ${likeWebpack('rspack', '')}`],
  ['Rspack', 'server', `import { rspack } from '@rspack/core'; ${likeWebpack('rspack', `target: 'node'`)}`],
  [
    'tsdown',
    'web',
    `await (await import('tsdown')).build({
      config: false, entry: { main: 'src/side.ts' }, outDir: 'out', platform: 'browser', logLevel: 'error', plugins: [tenon.rollup()],
    });`,
  ],
  [
    'Rollup',
    'web',
    `import { nodeResolve } from '@rollup/plugin-node-resolve';
    const plugins = [tenon.rollup(), nodeResolve({ browser: true })];
    await (await (await import('rollup')).rollup({ input: 'src/side.ts', plugins })).write({ file: 'out/main.js' });`,
  ],
])('%s gets the %s file from "imports"', (_name, side, script) => {
  app.write({ 'bundle.js': `import tenon from 'tenon-di/plugin';\n${script}`, 'out/main.js': '' });
  expect(app.node('bundle.js')).toEqual({ status: 0, output: '' });
  expect(app.node('out/main.js').output).toBe(`${side} ${side}\n`);
});
