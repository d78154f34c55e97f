import { append } from '../base/plain-data.js';
import { isOpen } from '../types/key.js';
import type { Alias, Spec } from './spec.js';

/** Definitions by the keys that they declare. `offers.ts` builds on it for every other way to match. */
export interface TypeIndex {
  /** By each key that has no type parameter, in definition order. */
  readonly closed: ReadonlyMap<string, readonly Spec[]>;
  readonly ordered: readonly Spec[];
  /** The same definitions, in the order in which they came into the index. */
  readonly added: readonly Spec[];
}

/** The application's come first, then each in the order in which it was defined. */
export const byDefinitionOrder = (a: Spec, b: Spec): number =>
  Number(a.bundle !== undefined) - Number(b.bundle !== undefined) || a.position - b.position;

interface GrowingIndex {
  readonly closed: Map<string, Spec[]>;
  readonly added: Spec[];
  readonly ordered: Spec[];
}

function insertInOrder(specs: Spec[], spec: Spec): Spec[] {
  const last = specs.at(-1);
  if (!last || byDefinitionOrder(last, spec) < 0) specs.push(spec);
  else specs.splice(specs.findLastIndex((other) => byDefinitionOrder(other, spec) < 0) + 1, 0, spec);
  return specs;
}

function addToIndex({ closed, added, ordered }: GrowingIndex, spec: Spec): void {
  added.push(spec);
  insertInOrder(ordered, spec);
  if (spec.abstract) return;
  for (const key of spec.provides) {
    if (!isOpen(key)) closed.set(key, insertInOrder(closed.get(key) ?? [], spec));
  }
}

/** The definitions and aliases of an application, or of one bundle while it loads. */
export class Registry {
  readonly specs = new Map<string, Spec>();
  readonly aliases = new Map<string, Alias>();
  /** The id of a class that `@Service({ id })` named, or of a factory's product, by its type. */
  readonly #byOwnType = new Map<string, string[]>();
  #positions = 0;
  #index: GrowingIndex | undefined;

  /** Call after changing what a definition provides. */
  reindex(): void {
    this.#index = undefined;
  }

  get index(): TypeIndex {
    if (!this.#index) {
      this.#index = { closed: new Map(), added: [], ordered: [] };
      for (const spec of [...this.specs.values()].sort(byDefinitionOrder)) addToIndex(this.#index, spec);
    }
    return this.#index;
  }

  /** The one definition that is of exactly this type, though under an id of its own. */
  ofOwnType(key: string): Spec | undefined {
    const specs = this.#byOwnType.get(key)?.flatMap((id) => this.specs.get(id) ?? []);
    const current = specs?.filter((spec) => spec.ownType === key);
    return current?.length === 1 ? current[0] : undefined;
  }

  /** Files a definition under a type that `register` and `value` may then use to replace it. */
  fileUnderOwnType({ id, ownType }: Spec): void {
    if (ownType && ownType !== id && !this.#byOwnType.get(ownType)?.includes(id)) append(this.#byOwnType, ownType, id);
  }

  /** Adds a definition. One that takes another's id also takes its place in the order. */
  put(spec: Spec): void {
    const previous = this.specs.get(spec.id);
    spec.position = previous?.position ?? this.#positions++;
    this.aliases.delete(spec.id);
    this.specs.set(spec.id, spec);
    // A pass may well ask and register in turns, for each of thousands of services.
    if (previous || !this.#index) this.reindex();
    else addToIndex(this.#index, spec);
  }

  putAlias(id: string, alias: Alias): void {
    this.delete(id);
    this.aliases.set(id, alias);
  }

  delete(id: string): void {
    this.aliases.delete(id);
    if (this.specs.delete(id)) this.reindex();
  }

  /** Whether the application itself has defined the id. Then no bundle may. */
  belongsToApplication(id: string): boolean {
    const entry = this.specs.get(id) ?? this.aliases.get(id);
    return entry !== undefined && entry.bundle === undefined;
  }

  /** Takes in what a bundle loaded. It wins over earlier bundles, and loses to the application. */
  absorb(loaded: Registry): void {
    for (const spec of loaded.specs.values()) {
      const filed = spec.ownType !== undefined && loaded.ofOwnType(spec.ownType) === spec;
      const own = this.specs.get(spec.id) ?? (filed ? this.specs.get(spec.ownType!) : undefined);
      if (own && own.bundle === undefined && own.replaces) {
        own.standInFor(spec);
        this.reindex();
        if (own.id !== spec.id) this.putAlias(spec.id, { target: own.id, bundle: spec.bundle, public: spec.public });
      } else if (!this.belongsToApplication(spec.id)) {
        if (own && spec.replaces) spec.standInFor(own);
        this.put(spec);
        if (filed) this.fileUnderOwnType(spec);
      }
    }
    for (const [id, alias] of loaded.aliases) if (!this.belongsToApplication(id)) this.putAlias(id, alias);
  }
}
