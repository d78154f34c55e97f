import { expect, test } from 'vitest';
import { application } from '../support/application.js';

const levels = (count, line) => Array.from({ length: count }, (_, n) => line(n + 1, n)).join('\n');

test('input that explodes gets limit-exceeded within a small heap', async () => {
  const app = await application({
    'generic/services.ts': `import { Service } from 'tenon-di';
      export interface Both<A, B> { a: A; b: B }
      @Service() export class Grow<T> { constructor(a: Grow<Both<T, T>>, b: Grow<T[]>) {} }
      @Service() export class Start { constructor(grow: Grow<Start>) {} }`,
    'texts.yaml': `parameters:\n  p0: ha\n${levels(60, (n, below) => `  p${n}: '%p${below}%%p${below}%'`)}`,
    'lists.yaml': `parameters:\n  p0: [ha]\n${levels(60, (n, below) => `  p${n}: ['%p${below}%', '%p${below}%']`)}`,
    'anchors.yaml': `parameters:\n  p0: &p0 [ha]\n${levels(60, (n, below) => `  p${n}: &p${n} [*p${below}, *p${below}]`)}`,
    'nesting.yaml': `parameters: { p: ${'['.repeat(100_000)}${']'.repeat(100_000)} }`,
    'main.ts': `import { Kernel } from 'tenon-di/kernel';
      const files = ['texts', 'lists', 'anchors', 'nesting'].map((name) => ({ config: name + '.yaml' }));
      for (const options of [{ scan: './generic' }, ...files]) {
        console.log(await new Kernel({ root: import.meta.url, ...options }).compile().then(() => 'compiled', (error) => error.code));
      }`,
  });
  expect(app.run('main.js', '--max-old-space-size=256')).toMatchObject({
    status: 0,
    stdout: 'limit-exceeded\n'.repeat(5),
  });
});
