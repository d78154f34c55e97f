import type { Container } from '../base/container.js';
import { openContainer, type Plan } from './boot.js';
import type { Root } from './root.js';

interface BundleHooks {
  readonly name: string;
  boot?(container: Container): unknown;
  shutdown?(container: Container): unknown;
}

/** Runs the `boot` and `shutdown` hooks of bundles. Only a container that has some gets one of these. */
export class Bundles {
  /** The bundle whose hook is running. */
  running: string | undefined;
  readonly #booted: BundleHooks[] = [];

  constructor(
    private readonly root: Root,
    private readonly all: readonly BundleHooks[],
  ) {}

  async boot(): Promise<void> {
    const { root } = this;
    for (const bundle of this.all) {
      // The boot has timed out, or a signal has come.
      if (root.isDisposing) return;
      const name = (this.running = nameOf(bundle));
      try {
        await bundle.boot?.(root.container);
      } catch (error) {
        throw root.failed(error, name);
      }
      // That has happened meanwhile, and the other bundles have shut down without this one.
      if (root.isDisposing) await bundle.shutdown?.(root.container);
      else this.#booted.push(bundle);
      this.running = undefined;
    }
  }

  async shutDown(errors: unknown[]): Promise<void> {
    const { root } = this;
    for (const bundle of this.#booted.reverse()) {
      this.running = nameOf(bundle);
      const done = (async () => bundle.shutdown?.(root.container))().catch((error: unknown) => errors.push(error));
      const late = await root.deadlines.wait('stop', root, done);
      if (late) errors.push(late);
    }
    this.running = undefined;
  }
}

const nameOf = ({ name }: BundleHooks): string => `The bundle "${name}"`;

/** `openContainer`, for a container whose bundles may have hooks. */
export function boot(root: Root, plan: Plan & { readonly bundles?: readonly BundleHooks[] }): Promise<Container> {
  if (plan.bundles) root.bundles = new Bundles(root, plan.bundles);
  return openContainer(root, plan);
}
