const SETTINGS = ['public', 'shared', 'lifetime', 'lazy', 'primary', 'fallback', 'priority', 'eager', 'dispose'];
const SHARED = [...SETTINGS, 'tags', 'calls', 'bind', 'autowire'];
const COMMON = [...SHARED, 'autoconfigure', 'arguments', 'parent', 'abstract', 'deprecated', 'factory', 'constructor'];
const DECORATION = ['decorates', 'decoration_priority', 'decoration_on_invalid', 'decoration_inner_name'];

/** The keys of each kind of entry under `services`. */
export const KEYS = {
  service: ['class', ...COMMON, 'synthetic', 'provides', ...DECORATION],
  inline: ['class', 'arguments', 'calls', 'factory', 'constructor', 'bind', 'autowire', 'dispose'],
  resource: ['resource', 'exclude', 'namespace', ...COMMON],
  alias: ['alias', 'public', 'deprecated'],
  defaults: ['public', 'lifetime', 'tags', 'bind', 'autowire', 'autoconfigure'],
  instanceof: SHARED,
};

/** Symfony's keys that Tenon lacks, each with what to use instead. */
export const REFUSED = {
  configurator: 'Use "calls" or a factory.',
  properties: 'Use "calls" or a constructor parameter.',
  file: 'Name the module in "class".',
  from_callable: 'Use a factory that returns the function.',
  stack: 'Give each wrapper "decorates" and a "decoration_priority".',
};
