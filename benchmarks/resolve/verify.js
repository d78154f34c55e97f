import assert from 'node:assert/strict';
import { keyOf } from '../support/graph.js';

/** Checks the results of successive operations: every class, every edge, and what is shared or new by its lifetime. */
export function verify({ id, kind, roots }, results) {
  const seen = new Set();
  const singletons = new Map();
  results.forEach((result, index) => {
    const shared = { singleton: singletons, scoped: new Map() };
    const visit = (service, instance) => {
      const { name, lifetime, needs, isList } = service;
      const cache = shared[lifetime];
      if (cache?.has(service)) return assert.ok(instance === cache.get(service), `${id}: ${name} was made twice`);
      assert.equal(instance?.constructor.name, isList ? 'Array' : name, `${id}: no ${name} where one belongs`);
      assert.ok(!seen.has(instance), `${id}: a ${lifetime} ${name} was used again`);
      assert.equal(Object.keys(instance).length, needs.length, `${id}: ${name} has the wrong number of dependencies`);
      seen.add(instance);
      cache?.set(service, instance);
      needs.forEach((need, position) => visit(need, instance[isList ? position : keyOf(need)]));
    };
    visit(kind === 'scope' ? roots.at(-1) : roots[index % roots.length], result);
  });
}
