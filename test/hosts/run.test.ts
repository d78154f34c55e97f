import { expect, test } from 'vitest';
import { project, saveAsUtf16, TENON } from './project.js';

const app = project({
  'main.ts': `console.log(JSON.stringify([process.env.A, process.env.B, process.env.NO_COLOR, process.argv.slice(2)]));`,
  'first.env': '# ours\r\nA="two\r\nlines" # note\r\nexport B=first\r\nNO_COLOR=file\r\n',
  'second.env': 'B = süß',
  'wrong.env': 'A=1\n\nB: 2\nC=3\n',
  'tsconfig.json': { compilerOptions: { module: 'nodenext', lib: ['es5'], types: [] } },
});

test('--env-file reads files however they were saved, and a later one and the environment win', () => {
  saveAsUtf16(app.dir, 'second.env');
  const { output } = app.node(TENON, 'run', '--env-file', 'first.env', '--env-file=second.env', 'main.ts', '--watch');
  expect(JSON.parse(output)).toEqual(['two\nlines', 'süß', '1', ['--watch']]);
});

test('--env-file refuses a line that sets nothing, and a file that is missing', () => {
  expect(app.node(TENON, 'run', '--env-file', 'wrong.env', 'main.ts')).toEqual({
    status: 1,
    output: 'error: wrong.env:3 is not of the form NAME=value, or leaves a quote open.\n',
  });
  const { status, output } = app.node(TENON, 'run', '--env-file', 'none.env', 'main.ts');
  expect(output).toContain('none.env');
  expect(status).not.toBe(0);
});
