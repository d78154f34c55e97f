import type { Container } from '../index.js';
import type { Bundle, KernelOptions } from '../kernel/index.js';

type Listed = NonNullable<KernelOptions['bundles']>;

/** A bundle that accepts any config. Reading its layers prevents the error about unread config. */
const emptyBundle = (name: string): Bundle => ({ name, load: (builder) => builder.configLayers(name) });

/**
 * Replaces each pretended bundle with an empty one, in `requires` too. If `runsHooks` is given, it decides which
 * bundles' `boot` and `shutdown` run.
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
    // Pass an invalid entry on, for the kernel to report.
    if (typeof bundle !== 'object' || bundle === null) return bundle;
    const known = empty.get(bundle.name) ?? copies.get(bundle);
    if (known) return known;
    const { name, root, schema } = bundle;
    const guarded = (hook: 'boot' | 'shutdown'): Bundle['boot'] =>
      runsHooks && bundle[hook] ? (container: Container) => runsHooks(name) && bundle[hook]!(container) : undefined;
    // If nothing changes, the original is returned below: a dump can import the original, but not a copy.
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
