import { append } from '../base/plain-data.js';
import { isOpen } from '../types/key.js';
import type { Changes } from './changes.js';
import type { Classes } from './classes.js';
import { Providers } from './providers.js';
import { byDefinitionOrder, type Alias, type Spec, type SpecDraft } from './spec.js';

/** Definitions by the keys that they declare. `offers.ts` builds on it for every other way to match. */
export interface TypeIndex {
  /** By each key that has no type parameter, in definition order. */
  readonly closed: ReadonlyMap<string, readonly Spec[]>;
  readonly ordered: readonly Spec[];
  /** The same definitions, in the order in which they came into the index. */
  readonly added: readonly Spec[];
}

interface GrowingIndex {
  readonly closed: Map<string, Spec[]>;
  readonly added: Spec[];
  readonly ordered: Spec[];
  readonly typeCount: number;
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

/** The fields that decide where a definition stands in the index. */
const INDEXED = ['provides', 'classIds', 'product', 'abstract'] as const;

/** A definition that `remove()` took out, with the pass or bundle that called it. */
type Withdrawal = { readonly spec: Spec; readonly pass?: string; readonly bundle?: string };

/** The definitions and aliases of an application, or of one bundle while it loads. All changes go through it. */
export class Registry {
  readonly #specs = new Map<string, Spec>();
  readonly #aliases = new Map<string, Alias>();
  readonly #dropped = new Map<string, string>();
  readonly #withdrawn = new Map<string, Withdrawal>();
  readonly specs: ReadonlyMap<string, Spec> = this.#specs;
  readonly aliases: ReadonlyMap<string, Alias> = this.#aliases;
  /** The ids that `remove-unused` has dropped, with the reason. A later pass can bring one back by using it. */
  readonly dropped: ReadonlyMap<string, string> = this.#dropped;
  readonly withdrawn: ReadonlyMap<string, Withdrawal> = this.#withdrawn;
  readonly providers: Providers;
  /** The id of a class that `@Service({ id })` named, or of a factory's product, by its type. */
  readonly #byOwnType = new Map<string, string[]>();
  #positions = 0;
  #index: GrowingIndex | undefined;

  constructor(
    protected readonly changes: Changes,
    protected readonly classes: Classes,
  ) {
    this.providers = new Providers(this, classes);
  }

  get index(): TypeIndex {
    if (this.#index?.typeCount !== this.changes.typeCount) {
      this.#index = { closed: new Map(), added: [], ordered: [], typeCount: this.changes.typeCount };
      for (const spec of [...this.specs.values()].sort(byDefinitionOrder)) addToIndex(this.#index, spec);
    }
    return this.#index;
  }

  /** The one way to change a definition. It keeps the index fresh, and notes the pass for `explain`. */
  edit(spec: Spec, change: Partial<Spec> | ((draft: SpecDraft) => void)): void {
    this.changes.record();
    const draft = spec as SpecDraft;
    const before = INDEXED.map((field) => spec[field]);
    const { pass } = this.changes;
    if (pass !== undefined && !spec.changedBy.includes(pass)) draft.changedBy = [...spec.changedBy, pass];
    if (typeof change === 'function') change(draft);
    else Object.assign(draft, change);
    if (INDEXED.some((field, index) => spec[field] !== before[index])) this.changes.record(true);
  }

  /** The definition whose class or product is exactly this type, but whose id is another. Undefined if several are. */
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
    this.edit(spec, { position: previous?.position ?? this.#positions++ });
    this.#aliases.delete(spec.id);
    this.#dropped.delete(spec.id);
    this.#specs.set(spec.id, spec);
    // The index grows in place, since a pass may ask and register in turns for each of thousands of services.
    if (previous || !this.#index) this.#index = undefined;
    else addToIndex(this.#index, spec);
  }

  putAlias(id: string, alias: Alias): void {
    this.delete(id);
    this.#dropped.delete(id);
    this.#aliases.set(id, alias);
  }

  delete(id: string): void {
    this.changes.record();
    this.#aliases.delete(id);
    if (this.#specs.delete(id)) this.#index = undefined;
  }

  noteWithdrawn(spec: Spec, bundle: string | undefined): void {
    this.#withdrawn.set(spec.id, { spec, pass: this.changes.pass, bundle });
  }

  noteDropped(reasons: ReadonlyMap<string, string>): void {
    this.#dropped.clear();
    for (const [id, reason] of reasons) this.#dropped.set(id, reason);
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
        this.edit(own, (draft) => draft.takeOverFrom(spec));
        if (own.id !== spec.id) this.putAlias(spec.id, { target: own.id, bundle: spec.bundle, public: spec.public });
      } else if (!this.belongsToApplication(spec.id)) {
        if (own && spec.replaces) this.edit(spec, (draft) => draft.takeOverFrom(own));
        this.put(spec);
        if (filed) this.fileUnderOwnType(spec);
      }
    }
    for (const [id, alias] of loaded.aliases) if (!this.belongsToApplication(id)) this.putAlias(id, alias);
  }
}
