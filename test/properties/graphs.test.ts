import fc from 'fast-check';
import { lazy, locator, make, ref, tagged } from 'tenon-di/kernel';
import { expect, test } from 'vitest';
import { application, ways } from '../support/application.js';
import { modelOf } from './model.js';
import { settings } from './settings.js';

const app = await application(`
  export class Probe {
    args: unknown[]; calls: unknown[] = []; properties: unknown[] = []; opened = false;
    constructor(readonly label: string, ...args: unknown[]) { this.args = args; }
    set(value: unknown) { this.calls.push(value); }
    set p0(value: unknown) { this.properties.push(value); }
    set p1(value: unknown) { this.properties.push(value); }
    async open() { await 0; this.opened = true; }
  }
  @Service() export class Anchor {}
`);

const often = (common, rare, times) => fc.oneof({ arbitrary: common, weight: times }, { arbitrary: rare, weight: 1 });
const seldom = (arbitrary, times) => often(fc.constant(undefined), arbitrary, times);
const tagName = fc.constantFrom('red', 'blue');

/** Mostly needs that point downwards and lifetimes that shorten upwards, so that many graphs are valid. */
function serviceAt(index, count) {
  const anywhere = fc.constantFrom(...Array.from({ length: count }, (_, n) => `s${n}`), 'a0', 'a1', 'nowhere');
  const below = index > 0 ? fc.nat(index - 1).map((n) => `s${n}`) : undefined;
  const need = fc.oneof(
    {
      weight: below ? 12 : 0,
      arbitrary: fc.record({
        kind: fc.constantFrom('ref', 'optional', 'setter', 'property', 'make'),
        id: below ?? anywhere,
      }),
    },
    {
      weight: 4,
      arbitrary: fc.record({
        kind: fc.constantFrom('ref', 'optional', 'setter', 'property', 'property', 'lazy', 'lazy', 'make'),
        id: anywhere,
      }),
    },
    { weight: 3, arbitrary: fc.record({ kind: fc.constantFrom('tagged', 'locator'), tag: tagName }) },
  );
  const usual =
    index < count / 2 ? ['singleton', 'singleton', 'transient'] : ['singleton', 'scoped', 'scoped', 'transient'];
  return fc.record({
    id: fc.constant(`s${index}`),
    lifetime: fc.constantFrom(...usual),
    scope: seldom(fc.constant('tenant'), 1),
    public: fc.boolean(),
    async: seldom(fc.constant(true), 5).map(Boolean),
    needs: fc.array(need, { maxLength: index === 0 ? 1 : 2 }),
    tag: seldom(fc.record({ name: tagName, priority: fc.nat(2) }), 2),
    decorates: below ? seldom(below, 5) : fc.constant(undefined),
    rank: fc.nat(1),
  });
}

const aliasAt = (id) =>
  fc.record({
    id: fc.constant(id),
    target: often(fc.constantFrom('s0', 's1'), fc.constantFrom('a0', 'a1', 'nowhere'), 8),
    public: fc.boolean(),
  });

const graphs = fc.integer({ min: 2, max: 8 }).chain((count) =>
  fc.record({
    services: fc.tuple(...Array.from({ length: count }, (_, index) => serviceAt(index, count))),
    aliases: fc.tuple(aliasAt('a0'), aliasAt('a1')),
  }),
);

const REFERENCES = {
  ref: ({ id }) => ref(id),
  optional: ({ id }) => ref(id, { optional: true }),
  lazy: ({ id }) => lazy(id),
  make: ({ id }) => make(id),
  tagged: ({ tag }) => tagged(tag),
  locator: ({ tag }) => locator(tag),
};

const define =
  ({ services, aliases }) =>
  (builder) => {
    for (const { id, lifetime, async, needs, tag, decorates, rank, ...rest } of services) {
      const args = needs.filter(({ kind }) => kind in REFERENCES).map((need) => REFERENCES[need.kind](need));
      const definition = builder.register(id, app.s.Probe).lifetime(lifetime).public(rest.public);
      definition.args(id, ...args, ...(decorates ? [ref('.inner')] : []));
      for (const need of needs) if (need.kind === 'setter') definition.call('set', ref(need.id));
      for (const [at, need] of needs.entries())
        if (need.kind === 'property') definition.property(`p${at}`, ref(need.id));
      if (lifetime === 'scoped' && rest.scope) definition.scope(rest.scope);
      if (async) definition.init('open');
      if (tag) definition.tag(tag.name, { priority: tag.priority });
      if (decorates) definition.decorates(decorates, { priority: rank });
    }
    for (const alias of aliases) builder.alias(alias.id, alias.target, { public: alias.public });
  };

/** The object graph as data, with an instance that was seen before as its number. */
function shapeOf(instances, model) {
  const numbers = new Map();
  function visit(value, callsLeft) {
    if (Array.isArray(value)) return value.map((item) => visit(item, callsLeft));
    if (typeof value === 'function') return callsLeft > 0 ? { lazy: visit(value(), callsLeft - 1) } : 'lazy';
    if (value?.keys) return value.keys().map((key) => [key, visit(() => value.get(key), callsLeft)]);
    if (value === undefined || numbers.has(value)) return numbers.get(value);
    numbers.set(value, numbers.size);
    const { label, opened, args, calls, properties } = value;
    return {
      label,
      opened,
      args: visit(args, model.defersAwaiting(label) ? 0 : callsLeft),
      calls: visit(calls, callsLeft),
      properties: visit(properties, callsLeft),
    };
  }
  return visit(instances, 2);
}

/** What needs awaiting is not defined for services that need each other. */
const comparable = (codes) => codes.filter((code) => code !== 'async-required' || !codes.includes('service-circular'));

test(
  'random graphs give the model’s objects or its error codes, from boot() and from a dump',
  { timeout: 0 },
  async () => {
    const outcomes = new Set();
    const agrees = async (graph) => {
      for (const way of ways) {
        const model = modelOf(graph);
        // Without a tenant the container keeps its plain scopes, which must be tried too.
        const scopes = graph.services.some(({ lifetime, scope }) => lifetime === 'scoped' && scope) ? ['tenant'] : [];
        const container = await app.start(way, { scopes, configure: define(graph) }).catch((error) => error);
        const codes =
          container instanceof Error ? [...new Set((container.problems ?? [container]).map(({ code }) => code))] : [];
        expect(comparable(codes.sort())).toEqual(comparable(model.codes));
        for (const outcome of codes.length > 0 ? codes : ['valid']) outcomes.add(outcome);
        if (codes.length > 0) continue;
        const parent = scopes.length > 0 ? container.createScope('tenant') : container;
        const request = (scope) => Promise.all(model.offered.map((id) => scope.getAsync(id)));
        const instances = await Promise.all([parent.createScope(), parent.createScope()].map(request));
        expect(shapeOf(instances, model)).toEqual(shapeOf([model.request(), model.request()], model));
      }
    };
    await fc.assert(fc.asyncProperty(graphs, agrees), settings(400));
    expect([...outcomes].sort()).toEqual([
      'async-required',
      'lifetime-captive',
      'service-circular',
      'service-not-found',
      'valid',
    ]);
  },
);
