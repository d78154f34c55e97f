import type { Container } from '../base/container.js';
import { WiringError } from '../base/errors.js';
import { INSPECT } from '../base/secrets.js';
import { changedIn, type VariableTest } from '../base/variable-tests.js';
import type { CompileOptions } from '../compiler/compilation.js';
import { compile, examine, type ExaminedGraph } from '../compiler/compile.js';
import type { Build } from '../definition/build.js';
import { passBuilder, type ContainerBuilder } from '../definition/builder.js';
import { callerOf, framesOf, type Origin } from '../definition/origin.js';
import { asAttempt, explore, faultsOf, type Alternatives, type Choices } from './alternatives.js';
import { CompiledContainer } from './compiled.js';
import { errorWithoutSecrets } from './disclosure.js';
import type { RenderOptions } from './dump/render.js';
import { requireEval, type CreateContainer } from './evaluate.js';
import { announceBoot } from './inspection.js';
import { load, startBuild } from './load.js';
import { validateOptions, variablesOf, warn, type KernelOptions } from './options.js';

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
      await second!(builder.forNextHook());
    };
    const configure = first && second ? both : (second ?? first);
    const copy = new Kernel({ ...this.options, ...options, root: options.root ?? this.options.root, configure });
    copy.#origin = this.#origin;
    return copy;
  }

  /** Runs the scan, the config files and the bundles, but no pass. The builder is as the first pass would see it. */
  async load(): Promise<ContainerBuilder> {
    return this.#load((build) => {
      if (build.problems.errors.length > 0) throw new WiringError(build.problems.errors);
      return passBuilder(build);
    });
  }

  /** Builds and checks the graph. Constructs nothing and needs no run-time variable. */
  async compile(options: CompileOptions = {}): Promise<CompiledContainer> {
    return this.#load((build) => this.#compile(build, options));
  }

  /** Compiles, reads the variables, and starts all that is eager or asynchronous. */
  async boot(): Promise<Container> {
    announceBoot();
    const { cacheDir } = this.options;
    // Check before the scan: with no file system, the scan's errors would hide this one.
    if (cacheDir === undefined) requireEval();
    // Jest, which loads the CommonJS copy, cannot import the ES module that the cache holds.
    if (cacheDir === undefined || TENON_COMMONJS) return (await this.compile()).boot();
    return (await this.#load((build) => this.#throughCache(build)))({ env: variablesOf(this.options) });
  }

  /** Writes a module that exports `createContainer({ env })`, and its `.d.ts`. A relative path starts from `root`. */
  async dump(file: string | URL, options: Pick<CompileOptions, 'entries'> & RenderOptions = {}): Promise<void> {
    await (await this.compileToDump({ entries: options.entries })).dump(file, options);
  }

  /** @internal A dump is often made where no variable is set. If that picks no driver, any alternative stands for all. */
  async compileToDump(options: CompileOptions): Promise<CompiledContainer> {
    let tests: readonly VariableTest[] = [];
    try {
      return await this.#load((build) => this.#compile(build, options).finally(() => (tests = build.conditions.tests)));
    } catch (error) {
      if (tests.length === 0 || !(error instanceof WiringError)) throw error;
      const { all, isComplete } = await this.alternatives(tests, options);
      const actual = all.find((each) => changedIn(variablesOf(this.options), each.tests).length === 0);
      const valid = all.find(({ problems }) => problems.length === 0);
      if (!isComplete || !actual || faultsOf(actual).length > 0 || !valid) throw error;
      return this.#load((build) => this.#compile(build, options), this.#start(valid.choices));
    }
  }

  /** @internal The graph for each way in which the variables of these tests can come out. */
  async alternatives(tests: readonly VariableTest[], options: CompileOptions = {}): Promise<Alternatives> {
    return explore(tests, async (choices) => {
      const build = this.#start(choices);
      return this.#load(() => examine(build, options), build).then(
        (graph) => ({ tests: build.conditions.tests, graph, problems: graph.problems }),
        (error: unknown) => asAttempt(build.conditions.tests, error),
      );
    });
  }

  /** @internal For the commands: the graph, even if it has problems. */
  async examine(): Promise<ExaminedGraph> {
    return this.#load((build) => examine(build, {}));
  }

  /** @internal `env` stays out of logs. */
  [INSPECT](): object {
    return { ...this.options, ...(this.options.env && { env: '<hidden>' }) };
  }

  /** @internal */
  toJSON(): object {
    return { options: this[INSPECT]() };
  }

  #start(choices?: Choices): Build {
    const callers = framesOf(new Error().stack ?? '').map(({ file }) => file);
    return startBuild(this.options, [...callers, ...process.argv.slice(1, 2)], choices);
  }

  /** Loads a build and hands it on. No error of either step shows what bundle config has read from a variable. */
  async #load<T>(next: (build: Build) => T | Promise<T>, build = this.#start()): Promise<T> {
    try {
      await load(build, this.options, this.#origin);
      return await next(build);
    } catch (error) {
      throw errorWithoutSecrets(error, build.config.secrets);
    }
  }

  async #compile(build: Build, options: CompileOptions = {}): Promise<CompiledContainer> {
    const alternatives = (): Promise<Alternatives> => this.alternatives(build.conditions.tests, options);
    const compiled = new CompiledContainer(
      passBuilder(build),
      await compile(build, options),
      this.options,
      alternatives,
    );
    for (const warning of compiled.warnings) warn(this.options, warning);
    return compiled;
  }

  async #throughCache(build: Build): Promise<CreateContainer> {
    const cache = new (await import('./cache/cache.js')).ContainerCache(build, this.options);
    const cached = await cache.read();
    if (cached) return cached;
    const compiled = await this.#compile(build);
    const warning = await cache.write(compiled.checked);
    if (warning) warn(this.options, warning);
    return () => compiled.boot();
  }
}
