import type { Container } from '../base/container.js';
import { WiringError } from '../base/errors.js';
import type { CompileOptions } from '../compiler/compilation.js';
import { compile, examine, type ExaminedGraph } from '../compiler/compile.js';
import { passBuilder, type ContainerBuilder } from '../definition/builder.js';
import { callerOf, framesOf, type Origin } from '../definition/origin.js';
import { CompiledContainer } from './compiled.js';
import type { RenderOptions } from './dump/render.js';
import { requireEval } from './evaluate.js';
import { announceBoot } from './inspection.js';
import { load, type CallSite } from './load.js';
import { joinedHooks, validateOptions, warn, type KernelOptions } from './options.js';

/** An application's recipe: what to scan, load and configure. It does nothing until it is compiled or booted. */
export class Kernel {
  /** As given. */
  readonly options: Readonly<KernelOptions>;
  #origin: Origin;

  constructor(options: KernelOptions) {
    // A Cloudflare Worker has no `import.meta.url`. Report its real obstacle, `eval`, rather than the missing root.
    if (options?.root === undefined) requireEval();
    validateOptions(options);
    this.options = { ...options };
    this.#origin = callerOf(new.target as never);
  }

  /** A copy. A `configure` given here runs after the kernel's own. */
  with(options: Partial<KernelOptions>): Kernel {
    const [first, second] = [this.options.configure, options.configure];
    const both = async (builder: ContainerBuilder): Promise<void> => {
      await first!(builder);
      await second!(builder);
    };
    joinedHooks.set(both, [first, second]);
    const configure = first && second ? both : (second ?? first);
    const copy = new Kernel({ ...this.options, ...options, root: options.root ?? this.options.root, configure });
    copy.#origin = this.#origin;
    return copy;
  }

  /** Runs the scan, the config files and the bundles, but no pass. The builder is as the first pass would see it. */
  async load(): Promise<ContainerBuilder> {
    const build = await load(this.options, this.#callSite());
    if (build.problems.errors.length > 0) throw new WiringError(build.problems.errors);
    return passBuilder(build);
  }

  /** Builds and checks the graph. Constructs nothing and needs no run-time variable. */
  async compile(options: CompileOptions = {}): Promise<CompiledContainer> {
    return this.#compile(this.#callSite(), options);
  }

  /** Compiles, reads the variables, and starts all that is eager or asynchronous. */
  async boot(): Promise<Container> {
    announceBoot();
    const callSite = this.#callSite();
    const { cacheDir, env } = this.options;
    // Check before the scan: with no file system, the scan's errors would hide this one.
    if (cacheDir === undefined) requireEval();
    // Jest, which loads the CommonJS copy, cannot import the ES module that the cache holds.
    if (cacheDir === undefined || TENON_COMMONJS) return (await this.#compile(callSite)).boot();

    const cache = new (await import('./cache/cache.js')).ContainerCache(this.options);
    const createContainer = await cache.read(callSite.callers);
    if (createContainer) return createContainer({ env });
    const compiled = await this.#compile({ ...callSite, watchesEnv: true });
    const warning = await cache.write(compiled);
    if (warning) warn(this.options, warning);
    return compiled.boot();
  }

  /** Writes a module that exports `createContainer({ env })`, and its `.d.ts`. A relative path starts from `root`. */
  async dump(file: string | URL, options: Pick<CompileOptions, 'entries'> & RenderOptions = {}): Promise<void> {
    await (await this.compile({ entries: options.entries })).dump(file, options);
  }

  /** @internal For the commands: the graph, even if it has problems. */
  async examine(): Promise<ExaminedGraph> {
    return examine(await load(this.options, this.#callSite()), {});
  }

  async #compile(callSite: CallSite, options: CompileOptions = {}): Promise<CompiledContainer> {
    const build = await load(this.options, callSite);
    const checked = await compile(build, options);
    for (const warning of checked.warnings) warn(this.options, warning);
    return new CompiledContainer(passBuilder(build), checked, this.options);
  }

  #callSite(): CallSite {
    const files = framesOf(new Error().stack ?? '').map(({ file }) => file);
    return { origin: this.#origin, callers: [...files, ...process.argv.slice(1, 2)] };
  }
}
