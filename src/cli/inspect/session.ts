import type { Problem } from '../../base/errors.js';
import type { ExaminedGraph } from '../../compiler/compile.js';
import type { ReadonlyBuild } from '../../definition/build.js';
import type { Kernel } from '../../kernel/kernel.js';
import { Catalog } from './catalog.js';
import { Disclosure } from './disclosure.js';

/** One look at an application. */
export class Session {
  kernel!: Kernel;
  /** The latest build, also where it has failed half-way. */
  build: ReadonlyBuild | undefined;
  /** What is wrong in the wiring that a result shows. */
  problems: readonly Problem[] = [];
  readonly disclosure: Disclosure = new Disclosure(() => this.build);

  /** The kernel, made to hand over its build and to keep its warnings to itself. */
  get observed(): Kernel {
    return this.kernel.with({ configure: (builder) => void (this.build = builder.build), onWarning: () => {} });
  }

  async examine(): Promise<ExaminedGraph> {
    const examined = await this.observed.examine();
    this.problems = examined.problems;
    return examined;
  }

  async catalog(): Promise<Catalog> {
    return new Catalog(await this.examine(), this.disclosure);
  }
}
