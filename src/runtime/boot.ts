import { bootingContainers } from '../base/booting.js';
import type { BootOptions, Container } from '../base/container.js';
import type { TenonError } from '../base/errors.js';
import { RunningContainer } from './container.js';
import type { Root } from './root.js';
import type { Service } from './service.js';
import type { Rows } from './table.js';

export type CreateContainer = (options?: BootOptions) => Promise<Container>;

export interface Plan extends Rows {
  readonly parameters?: readonly (readonly [string, unknown])[];
  readonly scopeSize?: number;
  /** What boot makes, each with the earlier steps that it waits for. A step without a service only joins others. */
  readonly steps?: readonly (readonly [Service | null, ...number[]])[];
}

async function start(root: Root, { steps = [] }: Plan): Promise<void> {
  const { waits } = root;
  const done: Promise<unknown>[] = [];
  for (const [service, ...earlier] of steps) {
    const step = async (): Promise<void> => {
      await Promise.all(earlier.map((index) => waits?.join(done[index]!, service?.name ?? '') ?? done[index]));
      root.assertOpen();
      if (service?.start) await service.start(root);
      else service?.get();
    };
    done.push(waits ? waits.runStep(service, step) : step());
  }
  await Promise.all(done);
  await root.bundles?.boot();
}

/** Opens the container for `get`, and makes all that is eager or asynchronous. If that fails, it closes them again. */
export async function openContainer(root: Root, plan: Plan): Promise<Container> {
  root.table.fill(plan);
  const container = new RunningContainer(root, new Map(plan.parameters), plan.scopeSize ?? 0) as unknown as Container;
  root.container = container;
  let isInterrupted = false;
  const booting = {
    dispose(): Promise<void> {
      isInterrupted = true;
      root.deadlines.beginRollback();
      return root.dispose();
    },
  };
  bootingContainers().add(booting);
  try {
    const started = root.enter(() => start(root, plan));
    const late = await root.deadlines.wait('start', root, started);
    if (late) throw late;
    return container;
  } catch (error) {
    root.deadlines.beginRollback();
    const errors: unknown[] = [];
    await root.closeOnce(errors);
    throw Object.assign(error as TenonError, errors.length > 0 && { errors });
  } finally {
    bootingContainers().delete(booting);
    if (isInterrupted) await new Promise(() => {});
  }
}
