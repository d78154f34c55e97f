import type { TenonError } from '../base/errors.js';
import type { Key } from '../base/key.js';
import type { BootOptions, Container } from '../base/container.js';
import { disposed } from './owner.js';
import type { Refusal, Root } from './root.js';
import type { Service } from './service.js';

const ROLLBACK_TIMEOUT = 10_000;

export type CreateContainer = (options?: BootOptions) => Promise<Container>;

interface BundleHooks {
  readonly name: string;
  boot?(container: Container): unknown;
  shutdown?(container: Container): unknown;
}

export interface Plan {
  /** Each public service, with the keys that it answers to. */
  readonly services: readonly (readonly [Service, ...Key[]])[];
  readonly refusals?: () => readonly Refusal[];
  readonly parameters?: readonly (readonly [string, unknown])[];
  readonly scopeSize?: number;
  /** What boot makes, each with the earlier steps that it waits for. A step without a service only joins others. */
  readonly steps?: readonly (readonly [Service | null, ...number[]])[];
  readonly bundles?: readonly BundleHooks[];
}

async function start(root: Root, container: Container, { steps = [], bundles = [] }: Plan): Promise<void> {
  const done: Promise<unknown>[] = [];
  for (const [service, ...earlier] of steps) {
    const step = async (): Promise<void> => {
      await Promise.all(earlier.map((index) => done[index]));
      if (root.state) throw disposed(root);
      if (service?.start) await service.start(root);
      else service?.get();
    };
    done.push(step());
  }
  await Promise.all(done);
  for (const bundle of bundles) {
    // The deadline has passed.
    if (root.duties?.closed) return;
    const name = (root.hook = `The bundle "${bundle.name}"`);
    try {
      await bundle.boot?.(container);
    } catch (error) {
      throw root.failed(error, name);
    }
    const shutdown = (): unknown => bundle.shutdown?.(container);
    if (root.duties?.closed) await shutdown();
    else root.shutdowns.push([name, shutdown]);
  }
  root.hook = undefined;
}

/** Opens the container for `get`, and makes all that is eager or asynchronous. If that fails, it closes them again. */
export async function boot(root: Root, plan: Plan): Promise<Container> {
  for (const row of plan.services) for (let i = 1; i < row.length; i++) root.services.set(row[i], row[0]);
  root.parameters = new Map(plan.parameters);
  root.refusals = plan.refusals;
  root.scopeSize = plan.scopeSize ?? 0;
  const container = root as unknown as Container;
  try {
    const late = await root.inTime(root.unscoped(() => start(root, container, plan)) as Promise<void>, 'start');
    if (late) throw late;
    return container;
  } catch (error) {
    root.timeouts.stop ??= root.timeouts.start ?? ROLLBACK_TIMEOUT;
    const errors: unknown[] = [];
    await root.closeOnce(errors);
    throw Object.assign(error as TenonError, errors.length > 0 && { errors });
  }
}
