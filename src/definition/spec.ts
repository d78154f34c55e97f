import type { ClassRecord } from '../annotations/class-record.js';
import type { AttributeSchema, TagAttributes } from '../annotations/decorators.js';
import { targetOf, withFields, type Need, type ParameterRecord, type Product } from '../annotations/record-format.js';
import type { Class, Key, Lifetime } from '../base/key.js';
import type { TypeKey } from '../types/key.js';
import { nameOfKey } from '../types/show.js';
import { takesGiven } from './arguments.js';
import type { Origin } from './origin.js';

/** Parameters, with the record that declares them. */
export interface Signature {
  readonly parameters: readonly ParameterRecord[];
  readonly record: ClassRecord;
  /** The file that the class was loaded from, where known. */
  readonly module?: string;
}

export interface TagUse {
  readonly name: string;
  readonly attributes: TagAttributes;
  readonly method?: string;
  readonly signature?: Signature;
  readonly schema?: AttributeSchema;
  readonly origin?: Origin;
}

export interface Call {
  readonly method: string;
  readonly args: readonly unknown[];
  readonly origin?: Origin;
}

/** An explicit value for a property. */
export interface Assignment {
  readonly name: string;
  readonly value: unknown;
  readonly origin?: Origin;
}

export type Factory = { readonly async?: boolean } & (
  | { readonly kind: 'function'; readonly make: (...args: never[]) => unknown }
  /** A static method of `target` if it has one so named, else a method of the service. `declared`: by `@Factory`. */
  | { readonly kind: 'method'; readonly target: Key; readonly method: string; readonly declared?: boolean }
);

export interface Binding {
  readonly name?: string;
  readonly type?: Key;
  readonly value: unknown;
  readonly origin?: Origin;
}

export interface Decorates {
  readonly key: Key;
  readonly priority: number;
  readonly onMissing: 'error' | 'ignore' | 'undefined';
}

/** Where something was declared, and by whom. */
export interface Declaration {
  readonly origin?: Origin;
  /** Undefined for the application. */
  readonly bundle?: string;
}

/** What `autoconfigure` can supply, where a definition leaves it unset. */
export const SETTINGS = [
  'lifetime',
  'scope',
  'public',
  'primary',
  'fallback',
  'priority',
  'eager',
  'dispose',
  'deprecated',
] as const;

const NONE: readonly never[] = Object.freeze([]);

/** A definition's data. To change it, go through `Registry.edit`. */
export type Spec = Readonly<Omit<SpecDraft, 'takeOverFrom'>>;

/**
 * A definition's data while it is being put together or edited. Its lists are replaced, never changed in place, so
 * copies can share them, and all empty ones are the same array.
 */
export class SpecDraft implements Declaration {
  id: string;
  origin: Origin | undefined;
  bundle: string | undefined;
  /** Its place in definition order. */
  position = 0;

  /** The class to construct, or that a factory returns. */
  class: Class | undefined;
  /** The class that it was registered under. */
  keyClass: Class | undefined;
  /** The type that it is exactly: its class, or its factory's return type. */
  ownType: TypeKey | undefined;
  provides: readonly TypeKey[] = NONE;
  /** For a `@Factory` method: all that its record says of its type. */
  product: Product | undefined;
  /** The ids of generic classes without a record that it is an instance of: `Map` for a `Map<string, User>`. */
  classIds: readonly string[] = NONE;
  /** The generic definition that it is an instance of, or the wrapper that it is a copy of. */
  template: Spec | undefined;
  members: readonly string[] | undefined;
  /** Of the constructor, or of the `@Factory` method. Undefined where nothing is recorded. */
  signature: Signature | undefined;
  /** Those with `@Inject`, by the class that declares them, bases first. */
  properties: readonly Signature[] = NONE;

  factory: Factory | undefined;
  /** Set by `builder.value`. */
  given: { readonly value: unknown } | undefined;
  /** The ids of the definitions of its `@Factory` methods. */
  products: readonly string[] = NONE;
  /** Undefined until `args` is called. */
  args: readonly unknown[] | undefined;
  /** By position or by name. A later entry wins. */
  overrides: readonly (readonly [number | string, unknown])[] = NONE;
  bindings: readonly Binding[] = NONE;
  /** A later entry wins. */
  assigned: readonly Assignment[] = NONE;
  calls: readonly Call[] = NONE;
  inits: readonly { readonly method: string; readonly async: boolean }[] = NONE;
  /** Its `@Stop` methods. They run last to first. */
  stops: readonly string[] = NONE;
  tags: readonly TagUse[] = NONE;

  lifetime: Lifetime | undefined;
  scope: string | undefined;
  public: boolean | undefined;
  primary: boolean | undefined;
  fallback: boolean | undefined;
  priority: number | undefined;
  eager: boolean | undefined;
  dispose: string | false | undefined;
  deprecated: string | undefined;
  synthetic = false;
  abstract = false;
  parent: Key | undefined;
  decorates: Decorates | undefined;
  autowired = true;
  autoconfigured = true;

  /** A scan found it through `include`, so it is private unless told otherwise. */
  included = false;
  /** It replaces any other definition of its id, and takes over that one's types and tags. */
  replaces = false;
  /** It comes from a data file, so each container gets its own copy of its arguments. */
  fromData = false;
  /** Its parent's settings are merged in. */
  inherited = false;
  /** The templates of the `autoconfigure` rules that were applied to it. */
  appliedRules: readonly Spec[] = NONE;
  changedBy: readonly string[] = NONE;

  constructor(id: string, { origin, bundle }: Declaration) {
    this.id = id;
    this.origin = origin;
    this.bundle = bundle;
  }

  /** What messages call it. */
  get name(): string {
    if (this.id === '') return `an inline ${this.class?.name ?? 'service'}`;
    return nameOfKey(this.id);
  }

  get effectiveLifetime(): Lifetime {
    if (this.lifetime) return this.lifetime;
    if (this.synthetic || this.scope !== undefined) return 'scoped';
    return takesGiven(this) ? 'transient' : 'singleton';
  }

  copy(): SpecDraft {
    return Object.assign(new SpecDraft(this.id, this), this);
  }

  /** Takes the place of another definition in every collection and for every type. */
  takeOverFrom(other: Spec): void {
    const tagged = new Set(this.tags.map(({ name, method }) => `${name}\0${method}`));
    this.provides = [...new Set([...this.provides, ...other.provides])];
    this.tags = [...this.tags, ...other.tags.filter(({ name, method }) => !tagged.has(`${name}\0${method}`))];
    this.ownType = other.ownType ?? this.ownType;
    this.classIds = [...this.classIds, ...other.classIds];
    this.product ??= other.product;
    this.keyClass ??= other.keyClass;
    this.public ??= other.public;
    this.primary ??= other.primary;
    this.fallback ??= other.fallback;
    this.priority ??= other.priority;
    this.decorates ??= other.decorates;
    if (!this.given) this.lifetime ??= other.effectiveLifetime;
    if (this.lifetime === 'scoped') this.scope ??= other.scope;
  }
}

/** Another name for a service. */
export interface Alias extends Declaration {
  readonly target: Key;
  readonly keyClass?: Class;
  readonly public?: boolean;
  readonly deprecated?: string;
}

/** What these parameters and their fields ask for, looking through `Lazy` and its like. */
export const needsIn = (parameters: readonly ParameterRecord[] = []): Need[] =>
  withFields(parameters).map(({ need }) => targetOf(need));

/** What a service's recorded parameters and properties ask for. */
export const needsOf = ({ signature, properties }: Spec): Need[] =>
  [signature, ...properties].flatMap((each) => needsIn(each?.parameters));

/** The application's definitions before those of bundles, and otherwise in the order in which they were defined. */
export const byDefinitionOrder = (a: Spec, b: Spec): number =>
  Number(a.bundle !== undefined) - Number(b.bundle !== undefined) || a.position - b.position;
