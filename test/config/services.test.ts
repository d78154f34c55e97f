import { describe, expect, it } from 'vitest';
import { ways } from '../support/application.js';
import { project } from './support.js';

describe.each(ways)("Symfony's forms through %s", (way) => {
  const start = (services: string) => project(`services:\n${services.replace(/^ {4}/gm, '')}`).start(way);

  it('factories', async () => {
    const container = await start(`
      list: { factory: [Node, create], arguments: [1] }
      text: { factory: 'Node::create', arguments: [2] }
      own: { class: Node, factory: [~, create], arguments: [3] }
      named: { class: Node, constructor: create, arguments: [4] }
      function: { factory: '../node.js#makeNode', arguments: [5] }`);
    expect(['list', 'text', 'own', 'named', 'function'].map((id) => container.get(id).args.join())).toEqual([
      'created,1',
      'created,2',
      'created,3',
      'created,4',
      'function,5',
    ]);
  });

  it('inline services, locators and iterators', async () => {
    const container = await start(`
      b: { class: Node }
      a:
        class: Node
        arguments:
          - !service { class: Node, arguments: ['@b'], calls: [add: [1]] }
          - !service_locator { one: '@b', gone: '@?nope' }
          - !service_locator ['@b']
          - !iterator ['@b', '@?nope']
          - !service_closure '@?nope'`);
    const [inline, byKey, byId, list, closure] = container.get('a').args;
    const b = container.get('b');
    expect(inline).toMatchObject({ args: [b], calls: [['add', [1]]] });
    expect([byKey.keys(), byId.keys(), list, closure()]).toEqual([['one'], ['b'], [b], undefined]);
    expect(byKey.get('one')).toBe(b);
  });

  it('a class as the id, with the short form of arguments', async () => {
    const container = await start(`
      Node: [short]
      a: { class: Node, arguments: { 1: '@Node', 0: '@../node.js#Node' } }`);
    expect(container.get('Node').args).toEqual(['short']);
    for (const argument of container.get('a').args) expect(argument).toBe(container.get('Node'));
  });

  it('a name for the inner service', async () => {
    const container = await start(`
      a: { class: Node, arguments: [a] }
      d: { class: Node, decorates: a, decoration_inner_name: original, arguments: ['@original'] }`);
    expect(container.get('a').args[0].args).toEqual(['a']);
    expect(() => container.get('original')).toThrow(/private/);
  });

  it('lifetimes and synthetic services', async () => {
    const container = await start(`
      _defaults: { lifetime: scoped }
      request: { synthetic: true }
      a: { class: Node, arguments: ['@request'] }
      b: { class: Node, lifetime: singleton }`);
    expect(container.createScope().set('request', 7).get('a').args).toEqual([7]);
    expect(container.createScope().get('b')).toBe(container.get('b'));
  });

  it('a class from a package', async () => {
    const container = await start(`
      a: { class: 'node:url#URL', arguments: ['https://example.test/x'] }
      b: { class: 'yaml#LineCounter' }`);
    expect(container.get('a').pathname).toBe('/x');
    expect(container.get('b').lineStarts).toEqual([]);
  });

  it('_instanceof, which beats _defaults, loses to the service and stays in its file', async () => {
    const container = await project({
      'services.yaml': `
        imports: [other.yaml]
        services:
          _defaults: { public: false, autoconfigure: false }
          _instanceof:
            Node: { public: true, shared: false, tags: [t], calls: [add: [rule]] }
          a: { class: Node, calls: [add: [own]] }
          b: { class: Node, shared: true }`,
      'other.yaml': 'services: { all: { class: Node, arguments: [!tagged_iterator t] } }',
    }).start(way);
    expect(container.get('a').calls).toEqual([
      ['add', ['rule']],
      ['add', ['own']],
    ]);
    expect(container.get('a')).not.toBe(container.get('a'));
    expect(container.get('b')).toBe(container.get('b'));
    expect(container.get('all')).toMatchObject({ args: [{ length: 2 }], calls: [] });
  });
});

it('reads each form of a tag', async () => {
  const app = project(
    "parameters: {n: 3}\nservices:\n  a: {class: Node, tags: [t, {name: t, priority: '%n%'}, {t: {name: x, method: add}}]}",
  );
  expect((await app.kernel().load()).tagged('t')).toEqual([
    { id: 'a', attributes: { priority: 3 } },
    { id: 'a', attributes: {} },
    { id: 'a', attributes: { name: 'x', method: 'add' }, method: 'add' },
  ]);
});

it('warns of deprecated services and aliases', async () => {
  const app = project(`services:
    a: { class: Node, arguments: ['@old', '@older'] }
    old: { class: Node, deprecated: { package: acme, version: '1.2', message: 'Drop %service_id%.' } }
    b: { class: Node }
    older: { alias: b, deprecated: Use b. }`);
  await app.start();
  expect(app.warnings.map(({ message }) => message)).toEqual([
    expect.stringContaining('Since acme 1.2: Drop old.'),
    expect.stringContaining('Use b.'),
  ]);
});

it.each([
  ['{ class: Node, lazy: true }', /not support "lazy"/],
  ["{ class: Node, configurator: ['@b', add] }", /not support "configurator"/],
  ['{ stack: [] }', /not support "stack"/],
  ['{ class: Node, calls: [[add, [], true]] }', /returns_clone/],
  ['{ class: Node, calls: [add: !returns_clone []] }', /returns_clone/],
  ["{ class: Node, arguments: ['@=1'] }", /expressions/],
  ["{ class: Node, arguments: [!closure '@b'] }", /!closure/],
  ['{ class: Node, arguments: [!tagged_iterater t] }', /Did you mean "!tagged_iterator"/],
  ['{ class: Node, arguments: [!tagged_iterator { tag: t, default_index_method: x }] }', /default_index_method/],
  ['{ class: Node, arguments: [!abstract set by a pass] }', /argument-unresolvable.*set by a pass/],
  ['{ class: Node, arguments: { dsn: x } }', /Write "\$dsn"/],
  ['{ class: Node, arguments: x }', /must be a list/],
  ['{ class: Node, argumnets: [] }', /Did you mean "arguments"/],
  ['{ class: Node, lifetime: scope }', /Did you mean "scoped"/],
  ["{ class: Node, decorates: '@b' }", /without "@"/],
  ['{ class: Node, decoration_priority: 1 }', /without "decorates"/],
  ["{ class: Node, tags: [{ name: t, key: '%env(K)%' }] }", /read at boot/],
  ['{ class: Node, tags: [{ key: k, x: 1 }] }', /needs a "name"/],
  ['{ alias: b, class: Node }', /unknown key "class"/],
  ["{ factory: '@b' }", /as a whole factory/],
  ['{ class: Noed }', /Did you mean "Node"/],
  ['{ class: constructor }', /no class "constructor"/],
  ['{ class: ../node.js#Noed }', /exports no class "Noed". Did you mean "Node"/],
  ['{ class: ../node.js#Node.constructor }', /exports no class/],
  ['{ class: ./nope.js#X }', /import-not-found/],
  ['{ class: no-such-package#X }', /import-not-found.*Install it/],
  ['{ public: true }', /has no "class"/],
  ['Node', /must be a map/],
])('refuses %s', async (entry, cause) => {
  const problems = await project(`services:\n  b: { class: Node }\n  a: ${entry}\n`).problems();
  expect(problems).toEqual([expect.stringMatching(cause)]);
  expect(problems[0]).toMatch(/^services.yaml:3 /);
});
