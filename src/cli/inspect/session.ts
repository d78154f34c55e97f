import type { Problem } from '../../base/errors.js';
import type { ExaminedGraph } from '../../compiler/compile.js';
import type { ReadonlyBuild } from '../../definition/build.js';
import type { Alternative } from '../../kernel/alternatives.js';
import type { Kernel } from '../../kernel/kernel.js';
import { Catalog } from './catalog.js';
import { Disclosure } from './disclosure.js';

/** The state of one command's run against an application. */
export class Session {
  kernel!: Kernel;
  /** The latest build, even if it failed half-way. */
  build: ReadonlyBuild | undefined;
  /** The wiring's problems, which are sent along with the result. */
  problems: readonly Problem[] = [];
  /** The graph of the actual variables, then those of their alternatives. */
  readonly graphs: ExaminedGraph[] = [];
  alternatives: readonly Alternative[] = [];
  readonly disclosure: Disclosure = new Disclosure(() => this.build);

  /** A copy of the kernel that stores its build in this session and prints no warnings. */
  get observed(): Kernel {
    return this.kernel.with({ configure: (builder) => void (this.build = builder.build), onWarning: () => {} });
  }

  async examine(): Promise<ExaminedGraph> {
    const examined = await this.observed.examine();
    this.problems = examined.problems;
    this.graphs.push(examined);
    return examined;
  }

  async catalog(): Promise<Catalog> {
    return new Catalog(await this.examine(), this.disclosure);
  }
}
