import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { transformSync } from 'esbuild';
import { ref } from 'tenon-di/kernel';
import { eventsBundle } from 'tenon-di/events';
import { describe, expect, test } from 'vitest';
import { application } from '../support/application.js';
import { compile, writeFiles } from '../support/compile.js';

const source = `import { Factory, Init, Service, type Env, type Lazy } from 'tenon-di';
  import { Listener } from 'tenon-di/events';
  @Service() export class Primary { name = 'primary'; }
  @Service() export class Replica { name = 'replica'; }
  @Service() export class Repo {
    constructor(readonly write: Primary, readonly read: Replica) {}
    connect(first: Primary, second: Replica) { return [first, second]; }
    @Init() open() { return 'body'; }
  }
  export class Base { constructor(readonly left: Primary, readonly right: Replica) {} }
  @Service() export class Derived extends Base {}
  @Service() export class Turned extends Base { constructor(spare: Replica, main: Primary) { super(main, spare); } }
  @Service() export class Bare { kind = 'bare'; }
  @Service() export class Emitting extends EventTarget { kind = 'emitting'; }
  @Service() export class Tuned { constructor(readonly url: Env<'URL'> = 'x', readonly on?: Primary) {} }
  @Service() export class Capped { constructor(readonly on: Primary, most = Math.max(1, 2), { least } = { least: 0 }) {} }
  @Service() export class Spread extends Base { constructor({ left, ...rest }: { left: Primary; right: Replica }) { super(left, rest.right); } }
  @Service() export class Lists { @Factory({ id: 'each' }) *each() { yield 1; } }
  export class Pool {}
  export class Placed {}
  export class Paid {}
  export abstract class Pools { @Factory() pool(main: Primary, spare: Replica): Pool { return [main, spare]; } }
  @Service() export class Infra extends Pools { @Listener() hear(placed: Placed) { return placed; } }
  @Service() export class Crossed { name; label; constructor(name: Primary, label: Replica) { this.label = name; this.name = label; } }
  @Service() export class Nested { static Fault = class extends Error { constructor(why: string) { super(why); } }; opening = /[{(]/; text = '}';
    constructor(readonly outer: Primary, readonly inner: Replica) {} }
  @Service() export class Terse { constructor(readonly a: Primary, readonly b: Replica) {} }
  export function report(source: Primary, target: Replica) { return [source, target]; }`;

const app = await application({ 'services.ts': source });
const { Primary, Replica, Repo, report } = app.s;
await app
  .kernel({
    bundles: [eventsBundle],
    configure(builder) {
      builder.definition(Repo).call('connect', ref(Primary), ref(Replica));
      builder.register('report').factory(report).args(ref(Primary), ref(Replica));
    },
  })
  .dump('container.js');

const transformed = (text) => readFileSync(join(compile({ 'services.ts': text }).dir, 'dist/services.js'), 'utf8');
const plain = (text) => transformSync(text, { loader: 'ts', target: 'es2022' }).code;
const minified = (code) => transformSync(code, { minify: true, format: 'esm' }).code;
const cached = new Map();
const once = (text) => cached.get(text) ?? cached.set(text, transformed(text)).get(text);
const builds = {
  transformed: once,
  'transformed and minified': (text) => minified(once(text)),
  'transformed by a release that wrote no stamps': (text) => once(text).replace(/,?\\?"stamp\\?":\\?"\w+\\?"/g, ''),
  plain,
  'plain, with computed names of methods as Bun writes them': (text) =>
    plain(text).replace(/^ {2}pool\(/m, '  [([Object()], "pool")]('),
  'plain and minified': (text) => minified(plain(text)),
};

let runs = 0;
/** Starts the dump against the edited source. */
async function start(build: string, ...edits: (readonly [string, string])[]) {
  for (const [from] of edits) expect(source).toContain(from);
  const folder = join(app.dir, `run-${runs++}`);
  const edited = edits.reduce((text, [from, to]) => text.replace(from, to), source);
  writeFiles(folder, { 'services.js': builds[build](edited) });
  cpSync(join(app.root, 'container.js'), join(folder, 'container.js'));
  const { createContainer } = await import(pathToFileURL(join(folder, 'container.js')).href);
  return createContainer().then(
    () => 'starts',
    ({ code, message }) => `${code} ${message}`,
  );
}

const swap = (first, second) => [`${first}, ${second}`, `${second}, ${first}`] as const;
const stale = expect.stringMatching(/^dump-stale .* has changed since .* Run "tenon dump" again/);

describe.each(Object.keys(builds))('against code that is %s', (build) => {
  test('harmless edits let it start', async () => {
    const edits = [
      ['@Service() export class Primary {', '\n\n// constructor(other)\n@Service() export class Primary { added() {}'],
      ["return 'body';", "return String(new (this as any).constructor(this.read, 'http://other'));"],
      ['readonly write: Primary,', '\n/* a, b */ readonly write: Primary, // (c)\n'],
    ] as const;
    expect([await start(build), await start(build, ...edits)]).toEqual(['starts', 'starts']);
  });

  test.each([
    ['swapped parameters', swap('readonly write: Primary', 'readonly read: Replica')],
    ['an added parameter', ['readonly read: Replica', 'readonly read: Replica, more: Primary']],
    ['a removed parameter', ['readonly write: Primary, ', '']],
    ['swapped parameters of a base class', swap('readonly left: Primary', 'readonly right: Replica')],
    ['swapped parameters beside an inner class', swap('readonly outer: Primary', 'readonly inner: Replica')],
    ['swapped parameters of one letter', swap('readonly a: Primary', 'readonly b: Replica')],
    ['a base class that a class has gained', ['class Bare {', 'class Bare extends Base {']],
    [
      'a constructor that a subclass has gained',
      ["kind = 'emitting';", 'constructor(readonly main: Primary) { super(); }'],
    ],
    ['a parameter before one with a default', ['readonly url:', "readonly key: Env<'KEY'> = 'y', readonly url:"]],
    ['a parameter after a default', ['readonly on?: Primary', 'readonly more?: Replica, readonly on?: Primary']],
    ['an added parameter of an inherited factory', ['spare: Replica', 'spare: Replica, more: Repo']],
    ['an added parameter of a called method', ['connect(', 'connect(more: Repo, ']],
    ['a called method that is gone', ['connect(', 'link(']],
    ['an @Init method that is gone', ['open()', 'begin()']],
  ] as const)('%s: it is refused', async (_, edit) => {
    expect(await start(build, edit)).toEqual(stale);
  });
});

test.each([
  ['a constructor', ['readonly write: Primary', 'readonly write: Lazy<Primary>']],
  ['a factory', ['main: Primary', 'main: Replica']],
  ['a listener', ['placed: Placed', 'placed: Paid']],
  ['an @Init method that became asynchronous', ['@Init() open', '@Init() async open']],
] as const)('a record also shows another type under the same name: %s', async (_, edit) => {
  expect(await start('transformed and minified', edit)).toEqual(stale);
});

test.each([
  ['Infra.pool()', swap('main: Primary', 'spare: Replica')],
  ['Repo.connect()', swap('first: Primary', 'second: Replica')],
  ['Infra.hear()', ['placed: Placed) { return placed', 'paid: Paid) { return paid']],
  ['Turned', ['constructor(spare: Replica, main: Primary) { super(main, spare); }', '']],
  ['report', swap('source: Primary', 'target: Replica')],
] as const)('with no record, the names of its parameters show that %s has changed', async (name, edit) => {
  expect(await start('plain', edit)).toContain(`dump-stale ${name} has changed`);
});

test('a record of the first format keeps its stamp, which dumps hold', async () => {
  const body = JSON.stringify({ parameters: [{ name: 'at', line: 2, need: { kind: 'value', text: 'Date' } }] });
  writeFiles(app.dir, {
    'old/library.js': `export class Old { static 'tenon:record'() { return ['tenon/1 plain old.ts:1 Old', 'old#Old', '${body}']; } }`,
  });
  const { Old } = await app.load('../old/library.js');
  const kernel = app.kernel({ scan: [], configure: (builder) => builder.register(Old).args(1) });
  expect((await (await kernel.compile()).render('old.js')).code).toContain('[Old, "30jqu1s", ""]');
});
