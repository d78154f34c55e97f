const SETTINGS = [
  'public',
  'shared',
  'lifetime',
  'scope',
  'lazy',
  'primary',
  'fallback',
  'priority',
  'eager',
  'dispose',
];
const SHARED = [...SETTINGS, 'tags', 'calls', 'properties', 'stop', 'bind', 'autowire'];
const COMMON = [...SHARED, 'autoconfigure', 'arguments', 'parent', 'abstract', 'deprecated', 'factory', 'constructor'];
const DECORATION = ['decorates', 'decoration_priority', 'decoration_on_invalid', 'decoration_inner_name'];

/** The keys of each kind of entry under `services`. */
export const KEYS = {
  service: ['class', 'when', ...COMMON, 'synthetic', 'provides', ...DECORATION],
  inline: ['class', 'arguments', 'properties', 'calls', 'factory', 'constructor', 'bind', 'autowire', 'dispose'],
  resource: ['resource', 'when', 'exclude', 'namespace', ...COMMON],
  alias: ['alias', 'when', 'public', 'deprecated'],
  defaults: ['public', 'lifetime', 'tags', 'bind', 'autowire', 'autoconfigure'],
  instanceof: SHARED,
};

/** Symfony's keys that Tenon lacks, each with what to use instead. */
export const REFUSED = {
  configurator: 'Use "calls" or a factory.',
  file: 'Name the module in "class".',
  from_callable: 'Use a factory that returns the function.',
  stack: 'Give each wrapper "decorates" and a "decoration_priority".',
};
