// What a container must do, in the plainest way: recursion, repeated searches, no code generation.

const closure = (starts, next) => {
  const seen = new Set(starts);
  for (const item of seen) for (const other of next(item)) seen.add(other);
  return seen;
};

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
    const below = wrappersOf(target)[wrappersOf(target).indexOf(wrapper) - 1];
    return below ? outermost(below) : target;
  }

  const wraps = (wrapper, service) =>
    wrapper.decorates === service.id || services.some((it) => it.id === wrapper.decorates && wraps(it, service));
  const membersOf = (tag, asker) =>
    services
      .filter((it) => it.tag?.name === tag && it !== asker && !wraps(asker, it))
      .sort((a, b) => b.tag.priority - a.tag.priority);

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
        isDeferred: kind === 'lazy' || kind === 'locator',
        keys: isCollection ? membersOf(tag, service).map((it) => it.id) : [],
        targets: found.filter((it) => typeof it === 'object'),
      };
    });
  const via = (follows) => (service) =>
    edgesOf(service).flatMap((edge) => (follows(edge, service) ? edge.targets : []));
  const any = via(() => true);
  const strict = via(({ isDeferred }) => !isDeferred);
  const unbreakable = via(
    (edge, owner) => !edge.isDeferred && !(edge.kind === 'setter' && owner.lifetime === 'singleton'),
  );
  const reachesItself = (service, next) => closure(next(service), next).has(service);
  const through = (lifetimes, next) => (service) =>
    next(service).filter(({ lifetime }) => lifetimes.includes(lifetime));
  const isAwaited = (service) =>
    [...closure([service], through(['transient', 'scoped'], strict))].some((it) => it.async);

  const offered = [...services, ...aliases].filter((it) => it.public).map(({ id }) => id);
  const roots = [...offered.map((id) => resolve(id)), ...services.filter((it) => it.public)];
  const kept = [
    ...closure(
      roots.filter((it) => typeof it === 'object'),
      any,
    ),
  ];

  const faults = {
    'async-required': kept
      .flatMap(via(({ isDeferred }) => isDeferred))
      .some((it) => it.lifetime === 'transient' && isAwaited(it)),
    'lifetime-captive': kept
      .filter(({ lifetime }) => lifetime === 'singleton')
      .some((it) =>
        [...closure([it], through(['transient'], any))].flatMap(any).some(({ lifetime }) => lifetime === 'scoped'),
      ),
    'service-circular':
      aliases.some(({ id }) => resolve(id) === 'ring') ||
      services.some((it) => reachesItself(it, unbreakable)) ||
      kept.some((it) => reachesItself(it, strict) && isAwaited(it)),
    'service-not-found': roots.includes(undefined) || kept.flatMap(edgesOf).some(({ isMissing }) => isMissing),
  };

  const shared = new Map();
  function make(service) {
    if (shared.has(service)) return shared.get(service);
    const instance = { label: service.id, args: [], calls: [], opened: service.async };
    if (service.lifetime !== 'transient') shared.set(service, instance);
    for (const { kind, targets, keys } of edgesOf(service)) {
      if (kind === 'setter') instance.calls.push(make(targets[0]));
      else if (kind === 'lazy') instance.args.push(() => make(targets[0]));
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
    get: (id) => make(resolve(id)),
    /** Whether calling the service's deferred arguments may need awaiting, which depends on what was fetched before. */
    defersAwaiting: (label) =>
      via(({ isDeferred }) => isDeferred)(services.find(({ id }) => id === label)).some(
        (it) => it.lifetime === 'scoped' && isAwaited(it),
      ),
  };
}
