// What a container must do, in the plainest way: recursion, repeated searches, no code generation.

const closure = (starts, next) => {
  const seen = new Set(starts);
  for (const item of seen) for (const other of next(item)) seen.add(other);
  return seen;
};

const isSetter = (kind) => kind === 'setter' || kind === 'property';
/** How far inside a service lives. */
const depthOf = ({ lifetime, scope }) => (lifetime === 'singleton' ? 0 : lifetime === 'scoped' && scope ? 1 : 2);

export function modelOf({ services, aliases }) {
  const wrappersOf = (service) => services.filter((it) => it.decorates === service.id).sort((a, b) => b.rank - a.rank);
  const outermost = (service) => (wrappersOf(service).length > 0 ? outermost(wrappersOf(service).at(-1)) : service);

  /** A service, undefined for a missing one, or 'ring'. */
  function resolve(id, passed = []) {
    const alias = aliases.find((it) => it.id === id);
    if (alias) return passed.includes(id) ? 'ring' : resolve(alias.target, [...passed, id]);
    const service = services.find((it) => it.id === id);
    return service && outermost(service);
  }

  function innerOf(wrapper) {
    const target = services.find((it) => it.id === wrapper.decorates);
    const below = wrappersOf(target)[wrappersOf(target).findIndex(({ id }) => id === wrapper.id) - 1];
    return below ? outermost(below) : target;
  }

  const wraps = (wrapper, service) =>
    wrapper.decorates === service.id || services.some((it) => it.id === wrapper.decorates && wraps(it, service));
  const membersOf = (tag, asker) =>
    services
      .filter((it) => it.tag?.name === tag && it.id !== asker.id && !wraps(asker, it))
      .sort((a, b) => b.tag.priority - a.tag.priority);

  /** What `Make` builds is a transient, whatever its service's lifetime. */
  const asTransient = new Map(
    services.map((it) => [it, it.lifetime === 'transient' ? it : { ...it, lifetime: 'transient' }]),
  );

  /** For each need of the service, the services that it leads to. */
  const edgesOf = (service) =>
    [...service.needs, ...(service.decorates ? [{ kind: 'inner' }] : [])].map(({ kind, id, tag }) => {
      const isCollection = kind === 'tagged' || kind === 'locator';
      const found = isCollection
        ? membersOf(tag, service).map(outermost)
        : [kind === 'inner' ? innerOf(service) : resolve(id)];
      return {
        kind,
        isMissing: kind !== 'optional' && found.includes(undefined),
        isDeferred: ['lazy', 'locator', 'make'].includes(kind),
        keys: isCollection ? membersOf(tag, service).map((it) => it.id) : [],
        targets: found.filter((it) => typeof it === 'object').map((it) => (kind === 'make' ? asTransient.get(it) : it)),
      };
    });
  const via = (follows) => (service) =>
    edgesOf(service).flatMap((edge) => (follows(edge, service) ? edge.targets : []));
  const any = via(() => true);
  const strict = via(({ isDeferred }) => !isDeferred);
  const unbreakable = via(
    (edge, owner) => !edge.isDeferred && !(isSetter(edge.kind) && owner.lifetime === 'singleton'),
  );
  const reachesItself = (service, next) => closure(next(service), next).has(service);
  const through = (lifetimes, next) => (service) =>
    next(service).filter(({ lifetime }) => lifetimes.includes(lifetime));
  const isAwaited = (service) =>
    [...closure([service], through(['transient', 'scoped'], strict))].some((it) => it.async);

  /** An `@Init` that is awaited can wait only for singletons that hold each other through properties alone. */
  function cannotStart(service) {
    const cycle = [...closure(strict(service), strict)].filter((it) => closure(strict(it), strict).has(service));
    const calls = via(({ kind }) => kind === 'setter');
    const waitsForOthers = through(['transient', 'scoped'], strict)(service).some(isAwaited);
    const hasCall = cycle.flatMap(calls).some((it) => cycle.includes(it));
    return cycle.length > 0 && isAwaited(service) && (service.lifetime !== 'singleton' || waitsForOthers || hasCall);
  }

  const offered = [...services, ...aliases].filter((it) => it.public).map(({ id }) => id);
  const roots = [...offered.map((id) => resolve(id)), ...services.filter((it) => it.public)];
  const kept = [
    ...closure(
      roots.filter((it) => typeof it === 'object'),
      // A service that a `Make` builds is kept as it is defined, too.
      (service) => [...any(service), services.find(({ id }) => id === service.id)],
    ),
  ];

  const faults = {
    'async-required': kept
      .flatMap(via(({ isDeferred }) => isDeferred))
      .some((it) => it.lifetime === 'transient' && isAwaited(it)),
    'lifetime-captive': kept
      .filter(({ lifetime }) => lifetime !== 'transient')
      .some((holder) =>
        [...closure([holder], through(['transient'], any))]
          .flatMap(any)
          .some((held) => held.lifetime === 'scoped' && depthOf(held) > depthOf(holder)),
      ),
    'service-circular':
      aliases.some(({ id }) => resolve(id) === 'ring') ||
      services.some((it) => reachesItself(it, unbreakable)) ||
      kept.some(cannotStart),
    'service-not-found': roots.includes(undefined) || kept.flatMap(edgesOf).some(({ isMissing }) => isMissing),
  };

  /** The instances of the singletons and of the one tenant. */
  const outer = new Map();
  function makeIn(request, service) {
    const make = (other) => makeIn(request, other);
    const shared = depthOf(service) < 2 ? outer : request;
    if (shared.has(service)) return shared.get(service);
    const instance = { label: service.id, args: [], calls: [], properties: [], opened: service.async };
    if (service.lifetime !== 'transient') shared.set(service, instance);
    for (const { kind, targets, keys } of edgesOf(service)) {
      if (kind === 'setter') instance.calls.push(make(targets[0]));
      else if (kind === 'property') instance.properties.push(make(targets[0]));
      else if (kind === 'lazy' || kind === 'make') instance.args.push(() => make(targets[0]));
      else if (kind === 'tagged') instance.args.push([...new Set(targets)].map(make));
      else if (kind === 'locator')
        instance.args.push({ keys: () => keys, get: (key) => make(targets[keys.indexOf(key)]) });
      else instance.args.push(targets[0] && make(targets[0]));
    }
    return instance;
  }

  return {
    codes: Object.keys(faults).filter((code) => faults[code]),
    offered,
    /** All that is offered, as one request gets it. */
    request() {
      const request = new Map();
      return offered.map((id) => makeIn(request, resolve(id)));
    },
    /** Whether calling the service's deferred arguments may need awaiting, which depends on what was fetched before. */
    defersAwaiting: (label) =>
      via(({ isDeferred }) => isDeferred)(services.find(({ id }) => id === label)).some(
        (it) => it.lifetime === 'scoped' && isAwaited(it),
      ),
  };
}
