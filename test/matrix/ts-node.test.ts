import { expect, test } from 'vitest';
import { commonJsShop, project, tsconfig } from '../hosts/project.js';
import { compilers } from './compilers.js';

const TS_NODE = 'node_modules/ts-node/dist/bin.js';

process.env.TSP_COMPILER_TS_PATH = compilers['5.9'];
const app = project(
  {
    ...commonJsShop,
    'src/main.ts': commonJsShop['src/main.ts'].replaceAll(".js'", "'"),
    'src/wrong.ts': `import { Service } from 'tenon-di';\n@Service() export abstract class Base {}`,
    'tsconfig.json': {
      ...tsconfig({ module: 'commonjs', types: ['node'] }),
      'ts-node': { compiler: 'ts-patch/compiler' },
    },
  },
  { typescript: compilers['5.9'] },
);

test('ts-node with ts-patch scans sources, and runs only those with services', () => {
  expect(app.node(TS_NODE, 'src/main.ts')).toEqual({ status: 0, output: 'by mail at noon\n' });
});

test('it fails on a misuse', () => {
  expect(app.node(TS_NODE, 'src/wrong.ts')).toEqual({ status: 1, output: expect.stringContaining('error TS94001') });
});

test('it refuses to compile each file alone, which would hide the types', () => {
  expect(app.node(TS_NODE, '--transpile-only', 'src/main.ts')).toEqual({
    status: 1,
    output: expect.stringContaining('"transpileOnly"'),
  });
});
