import type { BootOptions, Container } from '../base/container.js';
import { TenonError, type Problem } from '../base/errors.js';
import { declarationsNameOf } from '../base/module-paths.js';
import { changedIn } from '../base/variable-tests.js';
import type { CheckedGraph } from '../compiler/compile.js';
import type { ContainerBuilder } from '../definition/builder.js';
import { pathOf } from '../discovery/module-files.js';
import type { Alternatives } from './alternatives.js';
import { errorWithoutSecrets, withoutSecrets } from './disclosure.js';
import type { RenderedContainer, RenderOptions } from './dump/render.js';
import { evaluate, type CreateContainer } from './evaluate.js';
import { announceBoot } from './inspection.js';
import { variablesOf, type KernelOptions } from './options.js';

/** A checked graph. Any number of containers can boot from it, and they share no instance. */
export class CompiledContainer {
  /** The definitions as the passes left them. It refuses changes. */
  readonly builder: ContainerBuilder;
  /** What is suspect, but no reason to stop. */
  readonly warnings: readonly Problem[];
  readonly #checked: CheckedGraph;
  readonly #options: KernelOptions;
  readonly #alternatives: () => Promise<Alternatives>;
  #create: Promise<CreateContainer> | undefined;

  /** @internal */
  constructor(
    builder: ContainerBuilder,
    checked: CheckedGraph,
    options: KernelOptions,
    alternatives: () => Promise<Alternatives>,
  ) {
    this.#alternatives = alternatives;
    this.builder = builder;
    this.warnings = checked.warnings.map((warning) => withoutSecrets(warning, checked.config.secrets));
    this.#checked = checked;
    this.#options = options;
  }

  /** @internal Not a property, so that `console.log` shows none of it. */
  get checked(): CheckedGraph {
    return this.#checked;
  }

  /** Reads the variables and starts a new container. What the options leave out comes from the kernel's. */
  async boot(options: BootOptions = {}): Promise<Container> {
    announceBoot();
    const env = variablesOf({
      ...this.#options,
      root: this.checked.settings.root,
      env: options.env ?? this.#options.env,
    });
    const changed = changedIn(env, this.checked.conditions.tests);
    if (changed.length > 0) {
      const message = `The container was compiled for another value of ${changed.join(' and ')}. Use kernel.with({ env }).boot().`;
      throw new TenonError('env-invalid', message);
    }
    const create = await (this.#create ??= evaluate(this.checked, this.#options));
    const secrets = [...this.checked.config.secrets.keys()];
    return create({ ...options, env, secrets } as BootOptions);
  }

  /** The text that a dump at this place would have. It writes nothing. Throws `not-dumpable`. */
  async render(file: string | URL, options: RenderOptions = {}): Promise<RenderedContainer> {
    const { render } = await import('./dump/render.js');
    const { settings, config, conditions } = this.checked;
    const alternatives = conditions.tests.length > 0 ? await this.#alternatives() : undefined;
    return render(this.checked, alternatives, pathOf(file, settings.root), this.#options, options).catch(
      (error: unknown) => {
        throw errorWithoutSecrets(error, config.secrets);
      },
    );
  }

  /** Writes the container as an ES module with static imports, and its `.d.ts`. A relative path starts from `root`. */
  async dump(file: string | URL, options: RenderOptions = {}): Promise<void> {
    const path = pathOf(file, this.checked.settings.root);
    const { code, declarations } = await this.render(path, options);
    const { writeAtomically } = await import('./dump/write.js');
    await writeAtomically([
      [declarationsNameOf(path), declarations],
      [path, code],
    ]);
  }
}
