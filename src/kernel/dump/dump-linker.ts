import { isPlainObject } from '../../base/plain-data.js';
import type { Linker, Purpose } from '../../codegen/linker.js';
import { array, object, primitive, quote } from '../../codegen/literals.js';
import { Names } from '../../codegen/names.js';
import type { Bundle } from '../../definition/bundle.js';
import { isMereData } from '../../definition/parameters.js';
import type { ExportFinder } from './finder.js';
import type { MovablePaths } from './paths.js';

type Declare = (hint: string, code: string) => string;

/** The names that a dump declares or imports around the generated function. */
const OWN_NAMES = ['ids', 'shared', 'sharedContainer', 'verified', 'withKeys', 'classKeys'];

/** Writes plain data as literals, and notes everything else as an import that has yet to be found. */
export class DumpLinker implements Linker {
  readonly isKept = true;
  /** The values to import, in the order of first use. */
  readonly imports = new Map<unknown, { readonly name: string; readonly purpose: Purpose }>();
  /** Bundles whose hooks can be imported on their own, which spares the dump their schema and zod. */
  readonly hookOnlyBundles = new Set<unknown>();
  /** Every text that a service is given. */
  readonly texts = new Set<string>();
  #names: Names | undefined;
  readonly #bundles: ReadonlySet<unknown>;
  readonly #data = new Map<unknown, string>();
  readonly #within = new Set<unknown>();

  constructor(
    private readonly finder: ExportFinder,
    private readonly paths: MovablePaths,
    bundles: readonly Bundle[],
  ) {
    this.#bundles = new Set(bundles);
  }

  /** The constants of one generated function are not in reach of the next. */
  beginFunction(): void {
    this.#data.clear();
  }

  text(text: string): string {
    this.texts.add(text);
    return this.paths.text(text);
  }

  /** Adds an import for code outside the generated function, and returns its name. */
  imported(value: object, subject: string): string {
    const known = this.imports.get(value)?.name;
    return known ?? this.#import(value, { subject, origin: undefined }, this.#names ?? new Names());
  }

  value(value: unknown, purpose: Purpose, names: Names, declare: Declare): string {
    this.#names = names;
    const known = this.imports.get(value)?.name ?? this.#data.get(value);
    if (known !== undefined) return known;
    const write = (item: unknown): string => {
      if (typeof item === 'string') return this.text(item);
      return Object(item) === item || typeof item === 'symbol'
        ? this.value(item, purpose, names, declare)
        : primitive(item as null);
    };
    if (this.hookOnlyBundles.has(value)) {
      const { name, boot, shutdown } = value as Bundle;
      const entries = Object.entries({ name, boot, shutdown }).filter(([, item]) => item);
      return object(entries.map(([key, item]) => [key, write(item)]));
    }
    if (typeof value === 'symbol' && Symbol.keyFor(value) !== undefined)
      return `Symbol.for(${quote(Symbol.keyFor(value)!)})`;
    if (this.#isData(value)) {
      const isOutermost = this.#within.size === 0;
      this.#within.add(value);
      const code = Array.isArray(value)
        ? array(Array.from(value, write))
        : object(Object.entries(value).map(([key, item]) => [key, write(item)]));
      this.#within.delete(value);
      // Outermost data becomes a constant, so that services that were given the same object still share it.
      if (!isOutermost && code.length < 200) return code;
      this.#data.set(value, declare(`${purpose.subject} data`, code));
      return this.#data.get(value)!;
    }
    return this.#import(value, purpose, names);
  }

  #import(value: unknown, purpose: Purpose, names: Names): string {
    this.#names = names;
    const hint = this.#bundles.has(value)
      ? `${(value as Bundle).name} bundle`
      : (this.finder.known(value)?.path.at(-1) ?? 'value');
    const nextName = (): string =>
      typeof value === 'function' ? names.exact(String(value.name)) : names.variable(hint);
    const first = nextName();
    const name = OWN_NAMES.includes(first) ? nextName() : first;
    this.imports.set(value, { name, purpose });
    return name;
  }

  /** Whether to write a literal. An exported object is imported to keep its identity, and a cycle has no literal. */
  #isData(value: unknown): value is object {
    const isPlain = (Array.isArray(value) || isPlainObject(value)) && isMereData(value);
    if (!isPlain || this.#within.has(value) || this.#bundles.has(value)) return false;
    return this.finder.known(value)?.path.length !== 1;
  }
}
