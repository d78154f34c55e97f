type Handler = (this: never, ...args: never[]) => unknown;

/** Adds hooks to a Rollup or Vite plugin. Its own hook of that name runs only if the new one returns nothing. */
export function prependHooks<Plugin extends object>(plugin: Plugin, hooks: Readonly<Record<string, Handler>>): Plugin {
  const joined = Object.entries(hooks).map(([name, first]) => {
    const own = (plugin as Record<string, Handler | { handler: Handler } | undefined>)[name];
    if (!own) return [name, first];
    const second = typeof own === 'function' ? own : own.handler;
    function handler(this: never, ...args: never[]): unknown {
      const done = first.apply(this, args);
      const finish = (result: unknown): unknown => result ?? second.apply(this, args);
      return done instanceof Promise ? done.then(finish) : finish(done);
    }
    return [name, typeof own === 'function' ? handler : { ...own, handler }];
  });
  return { ...plugin, ...(Object.fromEntries(joined) as object) };
}
