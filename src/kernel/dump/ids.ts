// The `ids` of a dump of sources: typed keys for the public services that no class stands for.
import { dirname, resolve } from 'node:path';
import { isSource } from '../../base/module-paths.js';
import { quote } from '../../codegen/literals.js';
import type { Node, Value } from '../../compiler/graph.js';
import { Packages } from '../../definition/packages.js';
import { nameOfKey } from '../../types/show.js';
import type { Draft } from './draft.js';
import { specifierOf } from './imports.js';

export interface TypedId {
  readonly name: string;
  readonly id: string;
  /** As TypeScript, for the dump's declarations. */
  readonly type: string;
}

const indexed = (type: string, names: readonly string[]): string =>
  names.reduce((holder, name) => `${holder}[${quote(name)}]`, type);

/** Writes a service's TypeScript type in terms of the dump's imports, since a key does not say how to import a type. */
class Types {
  readonly #packages = new Packages();
  #asked: Map<string, string> | undefined;

  constructor(private readonly draft: Draft) {}

  of(node: Node, id: string): string {
    // A generic class alone would lose the type arguments.
    const isGeneric = node.recipe.kind === 'new' && nameOfKey(id).includes('<');
    const made = this.#made(node);
    return (isGeneric || made === undefined ? this.#askedFor(id) : undefined) ?? made ?? 'unknown';
  }

  #imported(value: unknown): string | undefined {
    const { exportSites, file, options } = this.draft;
    const site = exportSites.get(value);
    if (site?.module === '') return indexed('(typeof globalThis)', site.path);
    // Any other module may come without types.
    if (!site || !(site.specifier || this.#isOwnSource(site.module))) return undefined;
    return indexed(`(typeof import(${quote(specifierOf(site, file, options))}))`, site.path);
  }

  /** A path into another package's sources would make the compiler emit them, beside the originals. */
  #isOwnSource(module: string): boolean {
    const { file, options } = this.draft;
    const [own, its] = [file, module].map((each) => this.#packages.of(dirname(each))?.folder);
    return isSource(module) && (own === its || !!options.project?.files.some((each) => resolve(each) === module));
  }

  #value(value: Value): string | undefined {
    if (value.kind === 'service') return this.#made(value.node);
    if (value.kind === 'object') return this.#imported(value.value);
    if (value.kind === 'primitive') return value.value === null ? 'null' : typeof value.value;
    return value.kind === 'text' ? 'string' : undefined;
  }

  #made({ recipe }: Node): string | undefined {
    if (recipe.kind === 'given' || recipe.kind === 'value') return this.#value(recipe.value);
    if (recipe.kind === 'new') {
      const target = this.#imported(recipe.class);
      return target && `Instance<${target}>`;
    }
    if (recipe.kind !== 'factory') return undefined;
    const callee = this.#value(recipe.callee);
    if (callee === undefined) return undefined;
    return recipe.method === undefined ? `Result<${callee}>` : `MethodResult<${callee}, ${quote(recipe.method)}>`;
  }

  /** The type of a constructor's parameter that asks for this very id. */
  #askedFor(id: string): string | undefined {
    if (!this.#asked) {
      this.#asked = new Map();
      for (const { recipe, spec, name } of this.draft.checked.graph.nodes) {
        const target = recipe.kind === 'new' && !name.includes('<') && this.#imported(recipe.class);
        if (!target) continue;
        spec?.signature?.parameters.forEach(({ need }, index) => {
          if ('of' in need && (need.each ?? need.promise)) return;
          const isDeferred = 'of' in need;
          const inner = isDeferred ? need.of : need;
          const asked = inner.kind === 'type' ? inner.key : inner.kind === 'named' ? inner.id : undefined;
          const type = `Argument<${target}, ${index}>`;
          if (asked && !this.#asked!.has(asked)) this.#asked!.set(asked, isDeferred ? `Result<${type}>` : type);
        });
      }
    }
    return this.#asked.get(id);
  }
}

/** The helpers that the types use. What cannot be named, such as a private method, comes to `unknown`. */
const HELPERS: Readonly<Record<string, string>> = {
  Instance: 'type Instance<C> = C extends abstract new (...args: never) => infer T ? T : unknown;',
  Argument:
    'type Argument<C, I extends number> = C extends abstract new (...args: infer A) => unknown ? NonNullable<A[I]> : unknown;',
  Result: 'type Result<F> = F extends (...args: never) => infer T ? Awaited<T> : unknown;',
  MethodResult:
    'type MethodResult<O, M extends string> = O extends Record<M, (...args: never) => infer T> ? Awaited<T> : unknown;',
};

export const helpersFor = (ids: readonly TypedId[]): string[] =>
  Object.entries(HELPERS).flatMap(([name, declaration]) =>
    ids.some(({ type }) => new RegExp(`(^|<|\\| )${name}<`).test(type)) ? declaration : [],
  );

/** Each id is listed under its short name, such as `Mailer`. Ids that share a name are listed under their full keys. */
export function typedIdsOf(draft: Draft, classKeys: ReadonlySet<string>): TypedId[] {
  const types = new Types(draft);
  const { served, wildcards } = draft.checked.graph.table;
  const found = new Map<string, Set<string>>();
  for (const [node, keys] of served) {
    for (const id of keys) {
      if (typeof id !== 'string' || classKeys.has(id) || wildcards.has(id)) continue;
      found.set(id, (found.get(id) ?? new Set<string>()).add(types.of(node, id)));
    }
  }
  // Where a variable picks the service, it is any of them.
  const ids = [...found].map(([id, all]) => ({ id, type: [...all].join(' | ') }));
  const uses = new Map<string, number>();
  for (const { id } of ids) uses.set(nameOfKey(id), (uses.get(nameOfKey(id)) ?? 0) + 1);
  return ids.map(({ id, type }) => ({ name: uses.get(nameOfKey(id)) === 1 ? nameOfKey(id) : id, id, type }));
}
