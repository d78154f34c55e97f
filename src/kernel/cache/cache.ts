// The cache is safe because it skips little. Every boot scans and reads its config as usual. Only the passes, the checks and
// code generation are skipped, and only if all that they would read is the same, and no code of the user's had a part in it.
import { join } from 'node:path';
import { messageOf, type Problem } from '../../base/errors.js';
import { isPlainObject, listOf } from '../../base/plain-data.js';
import { secretsOfEnvironment } from '../../base/secrets.js';
import { array, object, primitive } from '../../codegen/literals.js';
import type { CheckedGraph } from '../../compiler/compile.js';
import { linkForeignClasses } from '../../compiler/passes/link-foreign-classes.js';
import type { Build } from '../../definition/build.js';
import { readdirSync, readFileSync } from '../../definition/built-ins.js';
import { displayPath } from '../../definition/origin.js';
import { pathOf } from '../../discovery/module-files.js';
import { importModule } from '../../discovery/modules.js';
import { link, linkableCode, type CreateContainer, type Linkable } from '../evaluate.js';
import type { KernelOptions } from '../options.js';
import { digestOf, fingerprintOf, Opaque } from './fingerprint.js';

/** Why a build cannot be cached, if it cannot. */
function obstacleIn({ inputs, definitions, settings }: Build): string | undefined {
  const reason = 'and the cache cannot see what that reads.';
  if (inputs.userCode !== undefined) return `Building runs ${inputs.userCode}, ${reason}`;

  const specs = [...definitions.specs.values()];
  const tags = specs.flatMap((spec) => spec.tags);
  const validated = tags.find(({ schema }) => schema);
  if (validated) return `Building runs the schema of the tag "${validated.name}", ${reason}`;
  // A decorator's argument is an expression, and may come from `process.env`.
  const written = [
    ...specs.filter(({ id }) => !id.includes('#')).map(({ id }) => id),
    ...tags.flatMap(({ attributes }) => Object.values(attributes)),
  ];
  const texts = written.filter((it) => typeof it === 'string' || typeof it === 'number').join('\n');
  const [, variable] = [...secretsOfEnvironment(settings.env)].find(([value]) => texts.includes(value)) ?? [];
  return variable && `An id or a tag holds the value of ${variable}, and no cache may.`;
}

/** One kernel's file in `cacheDir`. On any failure here, the kernel compiles as it would without a cache. */
export class ContainerCache {
  readonly #folder: string;
  /** Lets kernels for different purposes share a folder. */
  readonly #prefix: string;
  #obstacle: string | undefined;
  #fingerprint: ReturnType<typeof fingerprintOf> | undefined;

  constructor(
    private readonly build: Build,
    private readonly options: KernelOptions,
  ) {
    const { root, environment, bundles } = build.settings;
    const purpose = [
      String(options.root),
      environment,
      listOf(options.scan),
      listOf(options.config),
      ...bundles.keys(),
    ];
    this.#folder = pathOf(options.cacheDir!, root);
    this.#prefix = `container-${digestOf(JSON.stringify(purpose)).slice(0, 12)}-`;
    this.#obstacle = obstacleIn(build);
  }

  get #file(): string {
    return join(this.#folder, `${this.#prefix}${this.#fingerprint!.digest}.mjs`);
  }

  /** The container that an equal build left, if its file is whole. */
  async read(): Promise<CreateContainer | undefined> {
    const { build, options } = this;
    if (this.#obstacle || build.problems.errors.length > 0) return undefined;
    // This pass imports classes of other packages, so what it finds is an input.
    await linkForeignClasses({ ...build, options: {} });
    try {
      this.#fingerprint = fingerprintOf(build, [TENON_VERSION, options.startTimeout, options.stopTimeout]);
      const [, digest, code] = /^\/\/ (\w+)\n(.*)$/s.exec(readFileSync(this.#file, 'utf8'))!;
      if (digestOf(code!) !== digest) return undefined;
      const { entries, default: connect } = await importModule(this.#file, []);
      return await link(entries as Linkable['entries'], connect as never, this.#fingerprint.objects);
    } catch (error) {
      if (error instanceof Opaque) this.#obstacle = `A decorator holds a ${error.message}, which cannot be compared.`;
      return undefined;
    }
  }

  #codeOf(checked: CheckedGraph): string {
    const indexes = new Map(this.#fingerprint!.objects.map((each, index) => [each, index]));
    const { body, entries, values } = linkableCode(checked, this.options);
    const write = (value: unknown): string => {
      if (indexes.has(value)) return `objects[${indexes.get(value)}]`;
      // Data that one of our own passes made.
      if (Array.isArray(value)) return array(value.map(write));
      if (isPlainObject(value)) return object(Object.entries(value).map(([key, item]) => [key, write(item)]));
      if (Object(value) !== value) return primitive(value as null);
      throw new Error('It needs a value that only compiling finds.');
    };
    const connect = `function (runtime, objects) {\nconst imports = ${array(values.map(write))};\n${body}\n}`;
    return `export const entries = ${JSON.stringify(entries)};\nexport default (${connect});\n`;
  }

  /** Returns the warning if the container cannot be kept. */
  async write(checked: CheckedGraph): Promise<Problem | undefined> {
    try {
      if (this.#obstacle) throw new Error(this.#obstacle);
      const { writeAtomically } = await import('../dump/write.js');
      const { rm } = await import('node:fs/promises');
      const code = this.#codeOf(checked);
      await writeAtomically([[this.#file, `// ${digestOf(code)}\n${code}`]]);
      for (const name of readdirSync(this.#folder)) {
        const file = join(this.#folder, name);
        if (name.startsWith(this.#prefix) && name.endsWith('.mjs') && file !== this.#file)
          await rm(file, { force: true });
      }
      return undefined;
    } catch (error) {
      const message = `The container is not cached in ${displayPath(this.#folder)}, so every boot compiles it.`;
      return { code: 'cache-skipped', message: `${message} ${messageOf(error)}` };
    }
  }
}
