import { expect, test } from 'vitest';
import { application } from '../support/application.js';
import { installed } from './frozen.js';

const app = await application(
  {
    'services.ts': `
      import { Job, Page } from 'injected';
      export * from 'injected';
      export { createContainer } from 'injected/container';
      @Page('/mine') export class Mine extends Job {}`,
  },
  { check: true, rootFiles: installed('record-format-2-injection', 'injected') },
);
const { s } = app;
const boot = (env) => app.start('boot', { bundles: [s.injected], env });

test.each([
  ['records', boot],
  ['dump', (env) => s.createContainer({ env })],
])('every way to inject is still read from a frozen library’s %s', async (_what, start) => {
  s.log.length = 0;
  const container = await start({ STORAGE: 's3', RETRIES: '5' });
  const office = container.get(s.Office);
  expect(office).toMatchObject({
    cleanup: { clock: { now: 7 }, retries: 5 },
    fields: { text: 'shop 7' },
    channel: { name: 'Office' },
    files: { kind: 's3' },
  });
  expect(office.container).toBe(container);
  expect([office.report('sales').title, office.steps.map((step) => step().name)]).toEqual(['sales', ['first']]);
  const scope = container.createScope();
  expect(scope.get(s.Home).scope).toBe(scope);
  expect(s.log).toEqual([]);
  await office.slow();
  await container.dispose();
  expect(s.log).toEqual(['slow', 'stop']);
  expect((await start({})).get(s.Office).files.kind).toBe('disk');
});

test('a class built today takes its decorator and its base’s properties', async () => {
  expect((await boot({})).createScope().get(s.Mine).clock.now).toBe(7);
});
