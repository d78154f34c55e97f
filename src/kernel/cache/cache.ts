import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { WiringError, type Problem } from '../../base/errors.js';
import { messageOf } from '../../base/plain-data.js';
import { displayPath } from '../../definition/origin.js';
import { pathOf } from '../../discovery/module-files.js';
import { importModule } from '../../discovery/modules.js';
import { activeBundles } from '../bundles.js';
import type { CompiledContainer } from '../compiled.js';
import type { CreateContainer } from '../evaluate.js';
import { environmentOf, resolveRoot, type KernelOptions } from '../options.js';
import { fingerprintOf, cacheNameOf } from './fingerprint.js';
import { areFresh, inputsOf, type Inputs } from './inputs.js';
import { digestOf } from './file-state.js';

interface Manifest {
  readonly version: string;
  readonly fingerprint: string;
  /** The digest of the module's text. It is in the file's name too, so no two texts are ever written to one file. */
  readonly digest: string;
  readonly inputs: Inputs;
}

/** One kernel's files in `cacheDir`. On any failure here, the kernel compiles as it would without a cache. */
export class ContainerCache {
  readonly #folder: string;
  readonly #prefix: string;
  readonly #fingerprint: string;
  readonly #began = Date.now();

  constructor(private readonly options: KernelOptions) {
    const bundles = [...activeBundles(options.bundles, environmentOf(options)).values()].map(({ bundle }) => bundle);
    this.#folder = pathOf(options.cacheDir!, resolveRoot(options.root).directory);
    this.#prefix = `container-${cacheNameOf(options, bundles)}`;
    this.#fingerprint = fingerprintOf(options, bundles);
  }

  get #manifestFile(): string {
    return join(this.#folder, `${this.#prefix}.json`);
  }

  #moduleFile(digest: string): string {
    return join(this.#folder, `${this.#prefix}-${digest}.mjs`);
  }

  /** The cached container, if it is whole and fresh. */
  async read(callers: readonly string[]): Promise<CreateContainer | undefined> {
    try {
      const { version, fingerprint, digest, inputs } = JSON.parse(readFileSync(this.#manifestFile, 'utf8')) as Manifest;
      const file = this.#moduleFile(digest);
      if (version !== TENON_VERSION || fingerprint !== this.#fingerprint) return undefined;
      if (digestOf(readFileSync(file)) !== digest) return undefined;
      if (!(await areFresh(inputs, this.#folder, callers))) return undefined;
      return (await importModule(file, callers)).createContainer as CreateContainer;
    } catch {
      return undefined;
    }
  }

  /** Returns the reason if the container cannot be kept. */
  async write({ checked }: CompiledContainer): Promise<Problem | undefined> {
    const skipped = (reason: string): Problem => ({
      code: 'cache-skipped',
      message: `The container is not cached in ${displayPath(this.#folder)}, so every boot compiles it. ${reason}`,
    });
    const [variable] = checked.inputs.rawVariables;
    if (variable !== undefined) return skipped(`A hook reads process.env.${variable}. Use env("${variable}") instead.`);
    try {
      const { render } = await import('../dump/render.js');
      const { writeAtomically } = await import('../dump/write.js');
      const { code, modules } = await render(checked, this.#moduleFile(''), this.options, { forCache: true });
      const inputs = await inputsOf(checked, modules, this.#folder, this.#began);
      // A file changed during the compilation. The next boot will see it.
      if (!inputs) return undefined;
      const digest = digestOf(code);
      const manifest: Manifest = { version: TENON_VERSION, fingerprint: this.#fingerprint, digest, inputs };
      await writeAtomically([
        [this.#moduleFile(digest), code],
        [this.#manifestFile, JSON.stringify(manifest)],
      ]);
      for (const name of readdirSync(this.#folder)) {
        if (name.startsWith(this.#prefix) && name.endsWith('.mjs') && !name.includes(digest))
          rmSync(join(this.#folder, name), { force: true });
      }
      return undefined;
    } catch (error) {
      return skipped(error instanceof WiringError ? error.problems[0]!.message : messageOf(error));
    }
  }
}
