import { expect, test } from 'vitest';
import { commonJsShop, project, shop, tsconfig } from '../hosts/project.js';

/** The same tests for every runner. The last fails, to show how the runner prints that. */
const suite = (head) => `${head}
  import assert from 'node:assert/strict';
  import { idOf } from 'tenon-di';
  import { ref } from 'tenon-di/kernel';
  import { assertConfigEquals, assertConfigInvalid, expectBuilder, fromFile, runPass, testBundle, testKernel } from 'tenon-di/testing';
  import kernel from '../src/app.js';
  import { shopBundle } from '../src/bundle.js';
  import type { Mail } from '../src/ports.js';
  import { Clock } from '../src/services/domain/clock.js';
  import { Signup } from '../src/services/signup.js';

  class Midnight { now = 'midnight'; }
  let compilations = 0;
  const app = testKernel(kernel).with({ configure: () => compilations++ }).replaceClass(Clock, Midnight);

  test('application', async () => {
    for (const name of ['pigeon', 'owl']) {
      await using container = await app.parameter('fresh', { list: [1] }).replace(idOf<Mail>(), { name }).only(Signup).boot();
      assert.equal(container.get(Signup).report(), 'by ' + name + ' at midnight');
      assert.ok(container.get(Clock) instanceof Midnight);
    }
    assert.equal(compilations, 1);
  });
  test('pass', async () => {
    const builder = await runPass({ name: 'p', process: (it) => it.definition(Signup).arg('clock', [ref(Clock)]) }, (it) => it.register(Signup));
    expectBuilder(builder).toHaveArgument(Signup, 1, [ref(idOf<Clock>())]);
  });
  test('bundle', async () => {
    const bundle = testBundle(shopBundle, { cities: ['Bern'] });
    EXPECT(await bundle.load()).toHaveParameter('cities', ['Bern']);
    EXPECT(await bundle.load()).not.toHaveService(Signup);
    await bundle.assertDumpable();
  });
  test('config', async () => {
    await assertConfigEquals(shopBundle, [fromFile('src/shop.yaml'), { cities: ['Rome'] }], { cities: ['Oslo', 'Rome'] });
    await assertConfigInvalid(shopBundle, [{ cities: 1 }], { path: 'cities' });
  });
  test('failure', async () => EXPECT(await app.load()).toHaveService('Singup'));`;

const extended = (from, types) => `import { expect, test } from '${from}';
  import { matchers, type BuilderMatchers } from 'tenon-di/testing';
  expect.extend(matchers);
  ${types}
  // @ts-expect-error A tag needs a name.
  export const mistyped = () => expect(null).not.toHaveTag('service');`;

const RUNNERS = {
  Vitest: {
    files: {
      ...shop,
      'vitest.config.js': `import tenon from 'tenon-di/plugin';\nexport default { plugins: [tenon.vite()] };`,
    },
    head: extended('vitest', `declare module 'vitest' { interface Matchers<T> extends BuilderMatchers {} }`),
    command: ['node_modules/vitest/vitest.mjs', 'run'],
    summary: /1 failed \| 4 passed/,
  },
  Jest: {
    files: {
      ...commonJsShop,
      'jest.config.json': { transform: { '\\.ts$': 'tenon-di/jest' }, cacheDirectory: '<rootDir>/.cache' },
    },
    head: extended('@jest/globals', `declare module 'expect' { interface Matchers<R> extends BuilderMatchers<R> {} }`),
    command: ['node_modules/jest/bin/jest.js', '--no-watchman'],
    summary: /1 failed, 4 passed/,
  },
  'node:test': {
    files: shop,
    head: `import { test } from 'node:test';`,
    command: ['--import', 'tenon-di/register', '--test', '--test-reporter=tap', 'test/kit.test.ts'],
    summary: /# pass 4\n# fail 1/,
  },
};

test.each(Object.keys(RUNNERS))('the test kit runs and type-checks under %s', (runner) => {
  const { files, head, command, summary } = RUNNERS[runner];
  const expectPackage = `${import.meta.dirname}/node_modules/expect/build/index.d.ts`;
  const options = { types: ['node'], rootDir: '.', paths: runner === 'Jest' ? { expect: [expectPackage] } : {} };
  const app = project({
    ...files,
    'tsconfig.json': { ...tsconfig(options), include: ['src', 'test'] },
    'src/shop.yaml': 'shop:\n  cities: [Oslo]',
    'src/bundle.ts': `import { defineBundle } from 'tenon-di/kernel';
      import { z } from 'zod';
      import { Clock } from './services/domain/clock.js';
      export const shopBundle = defineBundle({
        name: 'shop',
        schema: z.object({ cities: z.array(z.string()) }),
        load(builder, { cities }) { builder.setParameter('cities', cities); builder.register(Clock); },
      });`,
    'test/kit.test.ts': suite(head).replaceAll('EXPECT', runner === 'node:test' ? 'expectBuilder' : 'expect'),
  });
  const { output } = app.node(...command);
  expect(output).toMatch(summary);
  expect(output).toMatch(/Expected: a service 'Singup'\s+Found: no such service.*\s+Near matches: Signup/);
  expect(app.node('node_modules/typescript/bin/tsc', '--noEmit')).toEqual({ status: 0, output: '' });
});
