import type { Container } from '../index.js';
import type { Bundle, KernelOptions } from '../kernel/index.js';

type Listed = NonNullable<KernelOptions['bundles']>;

/** It takes any config, and leaves it for `configLayers`. */
const emptyBundle = (name: string): Bundle => ({ name, load: (builder) => builder.configLayers(name) });

/**
 * The list, with an empty bundle for each pretended name, also in `requires`. With `runsHooks`, that decides whose
 * `boot` and `shutdown` run.
 */
export function bundlesForTest(
  listed: Listed,
  pretended: readonly string[],
  runsHooks?: (name: string) => boolean,
): Listed {
  if (pretended.length === 0 && !runsHooks) return listed;
  const empty = new Map(pretended.map((name) => [name, emptyBundle(name)]));
  const copies = new Map<Bundle, Bundle>();
  const adapt = (bundle: Bundle): Bundle => {
    // The kernel explains what is no bundle.
    if (typeof bundle !== 'object' || bundle === null) return bundle;
    const known = empty.get(bundle.name) ?? copies.get(bundle);
    if (known) return known;
    const { name, root, schema } = bundle;
    const guarded = (hook: 'boot' | 'shutdown'): Bundle['boot'] =>
      runsHooks && bundle[hook] ? (container: Container) => runsHooks(name) && bundle[hook]!(container) : undefined;
    // Without a change the bundle itself must stay, or a dump could not import it for its hooks.
    const copy: Bundle = { name, root, schema };
    copies.set(bundle, copy);
    copy.requires = bundle.requires?.map(adapt);
    if (!runsHooks && (copy.requires ?? []).every((it, index) => it === bundle.requires![index])) {
      return copies.set(bundle, bundle).get(bundle)!;
    }
    for (const hook of ['build', 'prepend', 'load', 'boot', 'shutdown'] as const) {
      Object.assign(copy, { [hook]: bundle[hook]?.bind(bundle) });
    }
    return runsHooks ? Object.assign(copy, { boot: guarded('boot'), shutdown: guarded('shutdown') }) : copy;
  };
  const adapted = listed.map((it) =>
    'bundle' in Object(it) ? { ...it, bundle: adapt((it as { bundle: Bundle }).bundle) } : adapt(it as Bundle),
  );
  return [...(adapted as Listed), ...empty.values()];
}
