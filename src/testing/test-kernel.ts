import { TenonError, type Class, type Container, type Key } from '../index.js';
import {
  Kernel,
  type Bundle,
  type CompiledContainer,
  type ContainerBuilder,
  type KernelOptions,
} from '../kernel/index.js';
import { bundlesForTest } from './bundles.js';
import { sharedCompilation, type Variables } from './compilations.js';
import { copyOf } from './data.js';
import { addChanges, withFakes, withoutFakes, type Change } from './fakes.js';
import { show } from './text.js';

/** A fake needs only the members that the test reaches. */
type Fake<T> = unknown extends T ? unknown : T extends (...args: never[]) => unknown ? T : Partial<T>;

interface SetUp {
  readonly kernel: Kernel;
  /** Kept outside the kernel: `Kernel.with` would join them into a new function each time, which defeats sharing. */
  readonly hooks: readonly NonNullable<KernelOptions['configure']>[];
  readonly layers: readonly (readonly [bundle: string, config: unknown])[];
  readonly parameters: readonly (readonly [name: string, value: unknown])[];
  readonly pretended: readonly string[];
  readonly entries: readonly Key[] | undefined;
  readonly changes: readonly Change[];
  readonly variables: Variables;
}

function checked(key: Key, method: string): Key {
  if (typeof key === 'string' || typeof key === 'function') return key;
  throw new TenonError('invalid-definition', `${method}() takes a class, a name or idOf<T>(), but got ${show(key)}.`);
}

const nameOfBundle = (bundle: string | Bundle): string => (typeof bundle === 'string' ? bundle : bundle.name);

/** A kernel with a test's changes. Each method returns a copy, so tests can build on a common one. */
export class TestKernel {
  readonly #setUp: SetUp;

  /** @internal */
  constructor(setUp: SetUp) {
    this.#setUp = setUp;
  }

  /** Other options, such as `environment` or `bundles`, as for `Kernel.with`. */
  with({ configure, ...options }: Partial<KernelOptions>): TestKernel {
    const { kernel, hooks } = this.#setUp;
    return this.#copy({ kernel: kernel.with(options), hooks: configure ? [...hooks, configure] : hooks });
  }

  /** Adds a layer to a bundle's config, after the application's. */
  config(bundle: string | Bundle, config: unknown): TestKernel {
    return this.#copy({ layers: [...this.#setUp.layers, [nameOfBundle(bundle), copyOf(config)]] });
  }

  /** Sets a container parameter. */
  parameter(name: string, value: unknown): TestKernel {
    return this.#copy({ parameters: [...this.#setUp.parameters, [name, copyOf(value)]] });
  }

  /** Sets variables on top of the kernel's, or with `undefined` unsets them. `process.env` is not changed. */
  env(variables: Readonly<Record<string, string | undefined>>): TestKernel {
    return this.#copy({ variables: { ...this.#setUp.variables, ...variables } });
  }

  /** Puts an empty bundle under each name, which takes any config. A real one of that name does not load. */
  pretend(...bundles: readonly (string | Bundle)[]): TestKernel {
    return this.#copy({ pretended: [...this.#setUp.pretended, ...bundles.map(nameOfBundle)] });
  }

  /** Puts a value in place of the service that the key leads to, also in collections. It is never disposed. */
  replace<T>(key: Key<T>, value: Fake<NoInfer<T>>): TestKernel {
    return this.#change({ kind: 'replace', key, value });
  }

  /** Puts an autowired class in place of the service that the key leads to, also in collections. */
  replaceClass<T>(key: Key<T>, implementation: Class<Fake<NoInfer<T>>>): TestKernel {
    if (typeof implementation !== 'function') {
      throw new TenonError('invalid-definition', 'replaceClass() takes a class. For a value, use replace().');
    }
    return this.#change({ kind: 'replaceClass', key, class: implementation });
  }

  /** Supplies a service that is missing, such as one that a bundle expects of the application. Passes see it. */
  add<T>(key: Key<T>, value: Fake<NoInfer<T>>): TestKernel {
    return this.#change({ kind: 'add', key, value });
  }

  /** Keeps a private service that nothing uses. Those in use can be fetched without this. */
  expose(key: Key): TestKernel {
    return this.#change({ kind: 'expose', key });
  }

  /** Keeps only these services and what they need. Nothing else starts, needs its variables or has to be valid. */
  only(...keys: readonly [Key, ...Key[]]): TestKernel {
    return this.#copy({ entries: [...(this.#setUp.entries ?? []), ...keys.map((key) => checked(key, 'only'))] });
  }

  /** Starts a new container, whose `get` also serves private services. Equal set-ups share one compilation. */
  async boot(): Promise<Container> {
    const { kernel, variables: _variables, changes, ...rest } = this.#setUp;
    const { env: _env, onWarning, startTimeout, stopTimeout, root, ...options } = kernel.options;
    const [env, shared] = [this.#variables(), withoutFakes(changes)];
    const setUp = [String(root), process.cwd(), this.#environment(), sorted(options), rest, shared];
    const forAnyBoot = { startTimeout: undefined, stopTimeout: undefined, onWarning: onWarning && (() => undefined) };
    const compiled = await sharedCompilation(setUp, env, (watched) =>
      this.#compile(shared, { ...forAnyBoot, env: watched }),
    );
    for (const warning of compiled.warnings) onWarning?.(warning);
    return withFakes(changes, (fakes) => compiled.boot({ env: { ...env, ...fakes }, startTimeout, stopTimeout }));
  }

  /** The builder after every bundle's `prepend` and `load`, and before the passes and the replacements. */
  load(): Promise<ContainerBuilder> {
    return this.#kernel(this.#setUp.changes).load();
  }

  /** The builder after the passes and the checks. Nothing is constructed. */
  async compile(): Promise<ContainerBuilder> {
    return (await this.#compile(this.#setUp.changes)).builder;
  }

  /** Rejects with `not-dumpable` unless the real services can be dumped. It writes nothing. */
  async assertDumpable(): Promise<void> {
    // Fakes from `add()` become null: the application supplies the real ones, so they must not fail the dump.
    const added = this.#setUp.changes.flatMap((change) => (change.kind === 'add' ? { ...change, value: null } : []));
    await (await this.#kernel(added).compileToDump({ entries: this.#setUp.entries })).render('container.js');
  }

  #copy(changes: Partial<SetUp>): TestKernel {
    return new TestKernel({ ...this.#setUp, ...changes });
  }

  #change(change: Change): TestKernel {
    checked(change.key, change.kind);
    return this.#copy({ changes: [...this.#setUp.changes, change] });
  }

  #variables(): Variables {
    return { ...(this.#setUp.kernel.options.env ?? process.env), ...this.#setUp.variables };
  }

  /** The process's own NODE_ENV does not count: Vitest and Jest set it, and node:test does not. */
  #environment(): string {
    const { kernel, variables } = this.#setUp;
    const { environment, env } = kernel.options;
    return environment ?? (variables.NODE_ENV || (env !== process.env && env?.NODE_ENV) || 'test');
  }

  #kernel(changes: readonly Change[], options?: Partial<KernelOptions>, runsHooks?: (name: string) => boolean): Kernel {
    const { kernel, hooks, layers, parameters, pretended } = this.#setUp;
    return kernel.with({
      environment: this.#environment(),
      env: this.#variables(),
      bundles: bundlesForTest(kernel.options.bundles ?? [], pretended, runsHooks),
      ...options,
      async configure(builder) {
        for (const hook of hooks) await hook(builder.forNextHook());
        for (const [bundle, config] of layers) builder.addConfig(bundle, copyOf(config));
        for (const [name, value] of parameters) builder.setParameter(name, value);
        addChanges(builder, changes);
      },
    });
  }

  /** With `only`, a bundle that has no service left does not boot: its hook would ask for one, or start something. */
  async #compile(changes: readonly Change[], options?: Partial<KernelOptions>): Promise<CompiledContainer> {
    const exposed = changes.flatMap(({ kind, key }) => (kind === 'expose' ? key : []));
    const entries = this.#setUp.entries && [...this.#setUp.entries, ...exposed];
    const inUse = new Set<string | undefined>();
    const kernel = this.#kernel(changes, options, entries && ((name) => inUse.has(name)));
    const compiled = await kernel.compile({ entries, exposePrivate: true });
    const kept = entries ? compiled.builder.definitions().map((definition) => definition.info()) : [];
    for (const { bundle, synthetic } of kept) if (!synthetic) inUse.add(bundle);
    return compiled;
  }
}

const sorted = (options: object): unknown[] =>
  Object.entries(options)
    .filter(([, value]) => value !== undefined)
    .sort(([a], [b]) => (a < b ? -1 : 1));

/** Starts from an application's kernel, or from options. The environment is `test` unless they name one. */
export function testKernel(kernel: Kernel | Partial<KernelOptions> = {}): TestKernel {
  return new TestKernel({
    kernel: 'options' in kernel ? kernel : new Kernel({ ...kernel, root: kernel.root ?? process.cwd() }),
    hooks: [],
    layers: [],
    parameters: [],
    pretended: [],
    entries: undefined,
    changes: [],
    variables: {},
  });
}

/** Starts from a kernel that has only this bundle and those that it requires, with the least config that it needs. */
export function testBundle(bundle: Bundle, minimalConfig?: unknown): TestKernel {
  const kernel = testKernel({ bundles: [bundle] });
  return minimalConfig === undefined ? kernel : kernel.config(bundle, minimalConfig);
}
