import { ContainerBuilder, ref, tagged } from 'tenon-di/kernel';
import { expect, test } from 'vitest';
import { application, codes, failure } from '../support/application.js';

const app = await application(`
  import { z } from 'zod';
  export const Route = defineTag('route', z.object({ path: z.string().startsWith('/'), verb: z.string().default('GET') }));
  export interface Command { run(): void }
  export const commandKey = idOf<Command>();
  export class Request {}
  export abstract class Base { @Route({ path: '/health' }) health() {} }
  @Service() export class Pages extends Base { @Route({ path: '/' }) home(request: Request) {} }
  @Service() export class Build implements Command { run() {} }
  @Service({ lifetime: 'singleton' }) @Tag('command', { priority: 5 }) export class Test implements Command { run() {} }
  @Service() export class Console { constructor(readonly commands: Tagged<'command', Command>) {} }
  @Service({ public: false }) export class Spare implements Command { run() {} }
  export class Box { args: unknown[]; constructor(...args: unknown[]) { this.args = args; } }
  export class Wrong { @Route({ path: 'no-slash' }) go() {} }
`);
const { s } = app;
const withPasses = (...passes) =>
  app.kernel({ configure: (builder) => passes.forEach((pass) => builder.addPass(pass)) });

async function orderOf(passes) {
  const ran = [];
  await withPasses(...passes.map((pass) => ({ ...pass, process: async () => ran.push(await pass.name) }))).compile();
  return ran.join(' ');
}

test.each([
  [
    [
      { name: 'a', phase: 'afterRemoving', priority: 9 },
      { name: 'b', phase: 'optimization' },
      { name: 'c' },
      { name: 'd', priority: 1 },
      { name: 'e' },
    ],
    'd c e b a',
  ],
  [[{ name: 'a' }, { name: 'b' }, { name: 'c', before: ['b'] }], 'a c b'],
  [[{ name: 'a', after: ['c'] }, { name: 'b' }, { name: 'c' }], 'b c a'],
  [
    [
      { name: 'a', priority: 9, after: ['b', 'absent'] },
      { name: 'b', priority: -9, before: ['autowire'] },
    ],
    'b a',
  ],
])('passes %j run as %s', async (passes, expected) => {
  expect(await orderOf(passes)).toBe(expected);
});

test.each([
  [
    [
      { name: 'a', before: ['b'] },
      { name: 'b', before: ['a'] },
    ],
    /"a" runs after "b" runs after "a"/,
  ],
  [
    [
      { name: 'a', after: ['b'] },
      { name: 'b', after: ['a'] },
    ],
    /contradicts itself/,
  ],
  [[{ name: 'a', after: ['autowire'] }], /"autowire" \(optimization\) must run before "a"/],
  [[{ name: 'a', phase: 'early' }], /"a" is malformed/],
])('passes %j are refused', async (passes, message) => {
  expect(await failure(() => orderOf(passes))).toMatchObject({
    code: 'invalid-definition',
    message: expect.stringMatching(message),
  });
});

test('an error in a pass names the pass and keeps its cause', async () => {
  const cause = new Error('boom');
  const error = await failure(() => withPasses({ name: 'mine', process: () => Promise.reject(cause) }).compile());
  expect(error).toMatchObject({
    code: 'pass-failed',
    cause,
    message: expect.stringContaining('The pass "mine" failed: boom'),
  });
  expect(
    await codes(() => withPasses({ name: 'mine', process: (builder) => builder.definition('nope') }).compile()),
  ).toBe('service-not-found');
});

test.each(['beforeOptimization', 'optimization', 'beforeRemoving', 'removing', 'afterRemoving'])(
  'a change in %s takes effect',
  async (phase) => {
    const process = (builder) => {
      builder.definition(s.Build).tag('command');
      builder.register('late', s.Box).args(ref(s.Spare), tagged('command'));
    };
    const compiled = await withPasses({ name: 'late', phase, process }).compile();
    const container = await compiled.boot();
    expect(container.get(s.Console).commands).toEqual([expect.any(s.Test), expect.any(s.Build)]);
    expect(container.get('late').args[0]).toBeInstanceOf(s.Spare);
    expect(compiled.builder.definition(s.Build).info()).toMatchObject({ changedBy: ['late'], location: { line: 9 } });
  },
);

test('unused private services are gone once the removing phase has begun', async () => {
  const seen = [];
  const probe = (phase) => ({ name: phase, phase, process: (builder) => seen.push(builder.has(s.Spare)) });
  await withPasses(probe('beforeRemoving'), probe('removing')).compile();
  expect(seen).toEqual([true, false]);
});

test('autoconfigure tags and configures every provider, unless the service says otherwise', async () => {
  const configure = (builder) => {
    builder.autoconfigure(s.commandKey).tag('command').lifetime('transient');
    builder.definition(s.Spare).autoconfigure(false);
  };
  const { builder } = await app.kernel({ configure }).compile();
  expect(builder.tagged('command')).toEqual([
    { id: builder.id(s.Test), attributes: { priority: 5 } },
    { id: builder.id(s.Build), attributes: {} },
  ]);
  expect([s.Test, s.Build].map((key) => builder.definition(key).info().lifetime)).toEqual(['singleton', 'transient']);
  expect(builder.definition(s.Build).info().changedBy).toEqual(['autoconfigure']);
});

test('method tags, inherited ones too, reach a pass with the method, its parameters and the schema’s defaults', async () => {
  let routes;
  await withPasses({ name: 'routes', process: (builder) => (routes = builder.tagged(s.Route)) }).compile();
  expect(routes).toEqual([
    { id: 'app/services#Pages', method: 'health', attributes: { path: '/health', verb: 'GET' } },
    { id: 'app/services#Pages', method: 'home', attributes: { path: '/', verb: 'GET' } },
  ]);
  expect(routes[1].parameters).toMatchObject([{ name: 'request', type: 'app/services#Request' }]);
  expect(routes[1].location.line).toBe(8);
});

test('attributes that do not fit the tag’s schema are a build error at their line', async () => {
  const { problems } = await failure(() => app.kernel({ configure: (builder) => builder.register(s.Wrong) }).compile());
  expect(problems).toMatchObject([
    {
      code: 'invalid-definition',
      location: { line: 14 },
      message: expect.stringMatching(/"route" on Wrong[^]*path: /),
    },
  ]);
});

test('a near miss of a tag that is read is a warning, and another unread tag is not', async () => {
  const { warnings } = await app
    .kernel({ configure: (builder) => builder.definition(s.Build).tag('comand').tag('other') })
    .compile();
  expect(warnings).toMatchObject([
    { code: 'tag-unread', message: 'Nothing reads the tag "comand" on Build. Did you mean "command"?' },
  ]);
});

test('a builder without a kernel serves to try a pass, and says why it cannot scan', async () => {
  const builder = new ContainerBuilder();
  builder.register(s.Test);
  expect(builder.tagged('command')).toEqual([{ id: 'app/services#Test', attributes: { priority: 5 } }]);
  await expect(builder.scan('.')).rejects.toThrow('kernel.load()');
});
