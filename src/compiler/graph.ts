import type { Literal, Wanted } from '../annotations/record-format.js';
import type { Class, Lifetime } from '../base/key.js';
import type { EnvStep } from '../definition/env-expression.js';
import type { Origin } from '../definition/origin.js';
import type { Reason } from '../definition/providers.js';
import type { Spec } from '../definition/spec.js';

/** An argument, fully resolved. */
export type Value =
  | { readonly kind: 'primitive'; readonly value: string | number | boolean | bigint | null | undefined }
  /** An object, function or symbol that holds no reference. `boot()` passes the very thing. */
  | { readonly kind: 'object'; readonly value: unknown }
  | { readonly kind: 'service' | 'lazy' | 'current'; readonly node: Node }
  /** With `hasHoles`, an item may be `undefined` or `null`, and is then left out. */
  | { readonly kind: 'array' | 'text'; readonly items: readonly Value[]; readonly hasHoles?: boolean }
  /** What a factory gives that may give nothing, with what stands in then. `refused` names the factory and the parameter. */
  | {
      readonly kind: 'either';
      readonly of: Value;
      readonly otherwise: Value | { readonly refused: readonly [string, string] };
    }
  | { readonly kind: 'spread'; readonly of: Value }
  | { readonly kind: 'record' | 'map'; readonly entries: readonly (readonly [string, Value])[] }
  | { readonly kind: 'locator'; readonly entries: readonly (readonly [string, Node])[] }
  | { readonly kind: 'variable'; readonly variable: Variable };

export const UNDEFINED: Value = { kind: 'primitive', value: undefined };

export interface Variable {
  readonly name: string;
  readonly steps: readonly (
    | Exclude<EnvStep, { kind: 'default' }>
    | { readonly kind: 'default'; readonly value: Value }
    | { readonly kind: 'one-of'; readonly literals: readonly Literal[] }
  )[];
  readonly unset: Value | undefined;
  readonly optional: boolean;
  readonly origin: Origin | undefined;
  /** The variables that its defaults read. */
  readonly needs: readonly Variable[];
}

/** How a service comes to be. */
export type Recipe =
  | { readonly kind: 'new'; readonly class: Class; readonly args: readonly Value[] }
  | {
      readonly kind: 'factory';
      /** A function, or with `method` a class or a service. */
      readonly callee: Value;
      readonly method?: string;
      readonly args: readonly Value[];
      /** Undefined where nothing says so, or only the type does, and then a promise is an error. */
      readonly async: boolean | undefined;
    }
  | { readonly kind: 'given' | 'value'; readonly value: Value }
  | { readonly kind: 'synthetic' | 'none' };

/** A fault that counts only if its service is kept. The report puts the chain that needs it between the two texts. */
export interface Fault {
  readonly code: string;
  readonly cause: string;
  readonly fix?: string;
  readonly origin: Origin | undefined;
}

/** `argument` and `call` edges are followed during construction, `lazy` and `current` ones at some later time. */
export type EdgeKind = 'argument' | 'call' | 'lazy' | 'current';

/** The place in a service where a value is needed. */
export interface Site {
  readonly node: Node;
  readonly kind: EdgeKind;
  /** As messages name it: `"mailer"`, `argument 0`, `add()`. */
  readonly label: string;
  readonly origin: Origin | undefined;
  /** Whether someone wrote the reference, or autowiring chose it. */
  readonly explicit: boolean;
  /** The type that a service must have here. */
  readonly wanted?: Wanted | undefined;
  /** What the parameter takes where a factory gives nothing. Left out where nothing is known of it. */
  readonly absent?: 'undefined' | 'null' | 'refused' | undefined;
  /** The parameter has a default value, which an empty collection must not replace. */
  readonly hasDefault?: boolean | undefined;
  /** The name of the primitive type that the parameter has. */
  readonly primitive?: string | undefined;
}

export interface Edge {
  readonly to: Node;
  readonly site: Site;
  readonly reason?: Reason | 'decorator' | 'inner' | undefined;
}

/** A service in the graph. One without a definition is a collection that several share, or the body of a `Lazy`. */
export class Node {
  readonly spec: Spec | undefined;
  readonly name: string;
  readonly lifetime: Lifetime;
  recipe: Recipe = { kind: 'none' };
  readonly calls: { readonly method: string; readonly args: readonly Value[] }[] = [];
  readonly edges: Edge[] = [];
  readonly faults: Fault[] = [];
  readonly variables: Variable[] = [];
  /** Each of the recipe's arguments, with how it was chosen. */
  readonly injections: {
    readonly site: Site;
    readonly value: Value;
    readonly by: 'argument' | 'binding' | 'autowiring';
  }[] = [];

  constructor(spec?: Spec) {
    this.spec = spec;
    this.name = spec?.name ?? '';
    this.lifetime = !spec || spec.id === '' ? 'transient' : spec.given ? 'singleton' : spec.effectiveLifetime;
  }

  /** Whether its own factory or an `@Init` method must be awaited. */
  get startsAsynchronously(): boolean {
    const { recipe, spec } = this;
    if (recipe.kind !== 'new' && recipe.kind !== 'factory') return false;
    return (recipe.kind === 'factory' && recipe.async === true) || spec!.inits.some(({ async }) => async);
  }
}

export const isStrict = ({ site }: Edge): boolean => site.kind === 'argument' || site.kind === 'call';

/** A setter of a singleton can wait until the others are made. Nothing else in a construction can. */
export const isUnbreakable = ({ site }: Edge): boolean =>
  site.kind === 'argument' || (site.kind === 'call' && site.node.lifetime !== 'singleton');

/** A key of `get`: an id, a class, or the class that is `steps` up from one in its chain of `extends`. */
export type TableKey = string | { readonly class: Class; readonly steps: number };

/** What `get` serves and refuses. */
export interface Table {
  readonly served: Map<Node, TableKey[]>;
  /** The keys that nobody wrote, and that are there only in case someone asks `get` with a wildcard. */
  readonly wildcards: ReadonlySet<string>;
  readonly refused: { readonly code: string; readonly reason: string; readonly keys: TableKey[] }[];
}

/** What the passes leave for the checks and the code generator. */
export interface Graph {
  /** The kept services, each after what its construction needs. */
  readonly nodes: readonly Node[];
  readonly dropped: readonly Node[];
  readonly table: Table;
  readonly parameters: ReadonlyMap<string, Value>;
  /** Each after those that its defaults read. */
  readonly variables: readonly Variable[];
}
