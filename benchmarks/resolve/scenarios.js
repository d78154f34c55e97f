import { range } from '../support/graph.js';

const service = (name, lifetime, needs = []) => ({ name, lifetime, needs });

function chain(length, make) {
  const links = [];
  for (let index = 0; index < length; index++) links.push(make(index, links));
  return links;
}

const singletons = range(64, (index) => service(`Single${index}`, 'singleton'));
const links = chain(10, (index, earlier) => service(`Link${index}`, 'transient', earlier.slice(-1)));
const wide = service('Wide', 'transient', singletons.slice(0, 10));
const branch = (index) =>
  service(
    `Branch${index}`,
    'transient',
    range(4, (leaf) => service(`Leaf${index}x${leaf}`, 'transient')),
  );
const tree = service('Tree', 'transient', range(4, branch));
const scoped = chain(5, (index, earlier) =>
  service(`Scoped${index}`, 'scoped', [singletons[index], ...earlier.slice(-2)]),
);
const plugins = range(10, (index) => ({ ...service(`Plugin${index}`, 'transient'), tag: 'plugins' }));
/** It has no class: it stands for the array of its needs. */
const collection = { ...service('Plugins', 'transient', plugins), isList: true };
const handlers = range(16, (index) => ({
  ...service(`Handler${index}`, 'transient', [singletons[index]]),
  tag: 'handlers',
}));

/**
 * An operation of the kind `get` or `locator` fetches the next of the roots, whose number is a power of two. One of the
 * kind `scope` fetches them all, and its result is the last, which reaches the others.
 * `peer` and `baseline` are the targets: at least so many times as fast, and at most so many times as slow.
 */
export const scenarios = [
  { id: 'singleton', title: 'Singletons over 64 keys', kind: 'get', roots: singletons, peer: 1.5 },
  { id: 'chain', title: 'A chain of 10 transients', kind: 'get', roots: links.slice(-1), peer: 5, baseline: 1.3 },
  { id: 'wide', title: 'A transient with 10 dependencies', kind: 'get', roots: [wide], peer: 5, baseline: 1.3 },
  { id: 'tree', title: 'A tree of 21 transients', kind: 'get', roots: [tree], peer: 5, baseline: 1.3 },
  { id: 'scope', title: 'Open a scope, get 5 services, dispose', kind: 'scope', roots: scoped, peer: 5, baseline: 1.3 },
  {
    id: 'tagged',
    title: 'A collection of 10 tagged transients',
    kind: 'get',
    roots: [service('Pipeline', 'transient', [collection])],
  },
  { id: 'locator', title: 'A locator of 16 transients', kind: 'locator', roots: handlers },
];

/** All that the roots reach, dependencies first. */
export const servicesOf = (roots) => [...new Set(roots.flatMap((root) => [...servicesOf(root.needs), root]))];

export const services = servicesOf(scenarios.flatMap(({ roots }) => roots));
