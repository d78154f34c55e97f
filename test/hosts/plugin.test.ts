import { expect, test } from 'vitest';
import { project, tsconfig } from './project.js';

// The matrix runs each bundler's full suite.
test('the plugin can be required, and takes "include" from the tsconfig that it is given', () => {
  const app = project({
    'src/clock.ts': 'export class Clock {}',
    'tsconfig.app.json': tsconfig({ plugins: [{ transform: 'tenon-di/transformer', include: ['src'] }] }),
    'bundle.cjs': `const plugin = require('tenon-di/plugin').esbuild({ tsconfig: 'tsconfig.app.json' });
      require('esbuild')
        .build({ entryPoints: ['src/clock.ts'], write: false, plugins: [plugin] })
        .then(({ outputFiles }) => console.log(outputFiles[0].text));`,
  });
  expect(app.node('bundle.cjs')).toEqual({
    status: 0,
    output: expect.stringContaining('included src/clock.ts:1 Clock'),
  });
});
