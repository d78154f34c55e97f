import { CODE_REVISION, type CodeRevision } from '../base/code-revision.js';
import type { BootOptions, Container } from '../base/container.js';
import { exportNameOf } from '../base/lent-keys.js';
import type { CreateContainer } from './boot.js';
import { RunningContainer } from './container.js';
import type { Root } from './root.js';
import { lendKeys, type ClassKeys } from './with-keys.js';

/** One evaluation of a dump's module. A framework evaluates it for each of its bundles, and again on a hot reload. */
interface Copy {
  readonly wiring: string;
  readonly revision: CodeRevision | undefined;
  readonly create: CreateContainer;
  /** Each bundle has its own copy of the runtime too, and only that one can look into the containers that it made. */
  readonly rootOf: (container: Container) => Root;
}

/** What all copies of one dump have in common. */
interface Slot {
  /** The copy that was loaded last. */
  last: Copy;
  /** The copy to make the container from: the first, until one supersedes it. */
  chosen: Copy;
  running?: { readonly copy: Copy; readonly container: Promise<Container> };
}

function supersedes(copy: Copy, older: Copy): boolean {
  if (copy.wiring !== older.wiring) return true;
  if (copy.revision) return !older.revision || copy.revision.isNewerThan(older.revision);
  // Where no dev server says whether the services' code has changed, a new copy may mean that it has.
  return globalThis.process?.env?.NODE_ENV !== 'production';
}

async function replace(old: Promise<Container> | undefined, start: () => Promise<Container>): Promise<Container> {
  // The old one closes first, since both may want one port or file. Nobody waits for it, so its faults are logged.
  await (await old?.catch(() => undefined))?.dispose().catch(console.error);
  return start();
}

async function containerOf(slot: Slot, options: BootOptions | undefined): Promise<[Container, Root]> {
  if (slot.last !== slot.chosen && supersedes(slot.last, slot.chosen)) slot.chosen = slot.last;
  const { chosen: copy } = slot;
  if (slot.running?.copy !== copy)
    slot.running = { copy, container: replace(slot.running?.container, () => copy.create(options)) };
  const { running } = slot;
  const forget = (): void => void (slot.running === running && delete slot.running);
  const container = await running.container.catch((error: unknown) => {
    forget();
    throw error;
  });
  if (copy.rootOf(container).isOpen) return [container, copy.rootOf(container)];
  forget();
  return containerOf(slot, options);
}

/** A copy's classes are not those that the container was made from. They reach its services by key, or by export name. */
function introduce(keys: ReturnType<ClassKeys>, { table }: Root): void {
  lendKeys(keys);
  const byName = new Map([...table.known].map(([key, it]) => [typeof key === 'function' && exportNameOf(key), it]));
  for (const [target, name] of keys.foreign ?? []) if (byName.has(name)) table.add(target, byName.get(name)!);
}

/** A dump's `sharedContainer`. `name` is the same for all versions of a dump, and `wiring` is a digest of this one. */
export function shared(name: string, wiring: string, classKeys: ClassKeys, create: CreateContainer): CreateContainer {
  const revision = (globalThis as Record<symbol, (() => CodeRevision) | undefined>)[CODE_REVISION]?.();
  const copy = { wiring, revision, create, rootOf: RunningContainer.rootOf };
  const slot = ((globalThis as Record<symbol, Slot | undefined>)[Symbol.for(`tenon-di.shared ${name}`)] ??= {
    last: copy,
    chosen: copy,
  });
  slot.last = copy;
  let known: Container | undefined;
  return async (options) => {
    const [container, root] = await containerOf(slot, options);
    if (container === known) return container;
    introduce(classKeys(), root);
    return (known = container);
  };
}
