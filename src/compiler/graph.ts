import { markerOf, type WrappingMarker } from '../annotations/marker-kinds.js';
import type { Literal, ParameterRecord, Wanted, Wrapping } from '../annotations/record-format.js';
import type { Class, Lifetime } from '../base/key.js';
import type { Demand } from '../base/rules.js';
import type { EnvStep } from '../definition/env-expression.js';
import type { Origin } from '../definition/origin.js';
import type { Reason } from '../definition/providers.js';
import type { Binding, Spec } from '../definition/spec.js';
import type { Constrained } from '../definition/templates.js';

/** An argument, fully resolved. */
export type Value =
  | { readonly kind: 'primitive'; readonly value: string | number | boolean | bigint | null | undefined }
  /** An object, function or symbol that holds no reference. `boot()` passes it as it is, without copying. */
  | { readonly kind: 'object'; readonly value: unknown }
  | { readonly kind: 'service'; readonly node: Node }
  /** A function that gives the service when it is called. */
  | ({ readonly kind: 'deferred'; readonly marker: WrappingMarker; readonly node: Node } & Pick<
      InjectionPoint,
      'borrows' | 'awaits' | 'passes'
    >)
  /** What the caller of a `Make` passed at this position, or with `isRest` from there on. */
  | { readonly kind: 'passed'; readonly position: number; readonly isRest: boolean }
  /** The running container, or the scope that the service is made in. */
  | { readonly kind: 'container' | 'scope' }
  /** With `hasHoles`, an item may be `undefined` or `null`, and is then left out. */
  | { readonly kind: 'array' | 'text'; readonly items: readonly Value[]; readonly hasHoles?: boolean }
  /** `of ?? otherwise`, for a factory that may return nothing. `refused` throws, naming the factory and parameter. */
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
export const NULL: Value = { kind: 'primitive', value: null };

export interface Variable {
  readonly name: string;
  readonly steps: readonly (
    | Exclude<EnvStep, { kind: 'default' | 'resolve' }>
    | { readonly kind: 'resolve'; readonly parameters: Value }
    | { readonly kind: 'default'; readonly value: Value }
    | { readonly kind: 'one-of'; readonly literals: readonly Literal[] }
  )[];
  readonly unset: Value | undefined;
  readonly optional: boolean;
  /** An empty value counts as not set. */
  readonly isBlankUnset?: boolean;
  readonly origin: Origin | undefined;
  /** The variables that its defaults read. */
  readonly needs: readonly Variable[];
  /** The longest chain of defaults that starts with it, itself included. */
  readonly depth: number;
  /** Set if it is not read, but is the value of a `runtime(...)` key: a text or a variable, checked against rules. */
  readonly checks?: { readonly source: Value; readonly demands: readonly Demand[] };
}

/** How a service is made. `argumentsOf` gives what the constructor or the factory is called with. */
export type Recipe =
  | { readonly kind: 'new'; readonly class: Class }
  | {
      readonly kind: 'factory';
      /** A function, or with `method` a class or a service. */
      readonly callee: Value;
      readonly method?: string;
      /** Undefined where the factory is only assumed to be synchronous. Generated code then refuses a promise. */
      readonly async: boolean | undefined;
    }
  | { readonly kind: 'given' | 'value'; readonly value: Value }
  | { readonly kind: 'synthetic' | 'none' };

/** Whether the container itself makes the instance, so that it has arguments, method calls and `@Init` methods. */
export const isConstructed = (recipe: Recipe): recipe is Extract<Recipe, { kind: 'new' | 'factory' }> =>
  recipe.kind === 'new' || recipe.kind === 'factory';

/** A fault that is reported only if its service is kept: as the cause, then who needs the service, then the fix. */
export interface Fault {
  readonly code: string;
  readonly cause: string;
  readonly fix?: string;
  readonly origin: Origin | undefined;
  /** For an editor: where it is, and the services that its message offers. */
  readonly point?: InjectionPoint;
  readonly candidates?: readonly Spec[] | undefined;
}

/** `argument`, `property` and `call` edges are followed during construction. The others are markers, such as `lazy`. */
export type EdgeKind = 'argument' | 'property' | 'call' | WrappingMarker;

/** A place where a service takes a value: a parameter of its constructor, of its factory or of a method call, or a property. */
export interface InjectionPoint {
  readonly node: Node;
  readonly kind: EdgeKind;
  /** As messages name it: `"mailer"`, `argument 0`, `add()`. */
  readonly label: string;
  readonly origin: Origin | undefined;
  /** For an argument of a method call: its index in the node's `calls`. */
  readonly call?: number;
  /** For a property: its name. */
  readonly property?: string | undefined;
  /** It is a field of an object of dependencies, so its value is a part of another point's. */
  readonly isField?: boolean;
  /** For `Lazy<Promise<T>>` and its like: the function starts its service, and returns a promise. */
  readonly awaits?: boolean | undefined;
  /** For a `Make`: what its caller passes. */
  readonly passes?: Wrapping['passes'];
  /** What the record says about it, if there is one. */
  readonly parameter?: ParameterRecord | undefined;
  /** What someone wrote for it, as an argument or in a binding. Undefined where it is autowired, also for a `Given`. */
  readonly given?: { readonly value: unknown; readonly binding?: Binding | undefined } | undefined;
  /** A dispatcher takes a listener here: it awaits the listener's start, and closes a transient after each event. */
  readonly borrows?: boolean | undefined;
  /** The type that a service must have here. */
  readonly wanted?: Wanted | undefined;
  /** What it gets when a factory returns nothing. Undefined where its type is not known. */
  readonly absent?: 'undefined' | 'null' | 'refused' | undefined;
  /** The parameter has a default value, which an empty collection must not replace. */
  readonly hasDefault?: boolean | undefined;
  /** The name of the primitive type that the parameter has. */
  readonly primitive?: string | undefined;
}

export interface Injection {
  readonly point: InjectionPoint;
  readonly value: Value;
}

export interface Edge {
  readonly to: Node;
  readonly point: InjectionPoint;
  readonly reason?: Reason | 'decorator' | 'inner' | 'built-in' | undefined;
}

/** A service in the graph. One without a definition is a collection that several share, or the array of a `Lazy<T[]>`. */
export interface Node {
  readonly spec: Spec | undefined;
  readonly name: string;
  readonly lifetime: Lifetime;
  /** For a scoped service: how far inside its scope is. */
  readonly depth: number;
  /** Set if it is a copy of a service's node, for one `Consumer`, or for a `Make` of a shared service. */
  readonly original: Node | undefined;
  readonly recipe: Recipe;
  /** The points that the caller of a `Make` fills, in order. */
  readonly givens: readonly InjectionPoint[];
  /** The methods that are called after construction, in order. */
  readonly calls: readonly string[];
  /** Every injection point with its value: those of the constructor or factory, the properties, then the calls. */
  readonly injections: readonly Injection[];
  readonly edges: readonly Edge[];
  readonly faults: readonly Fault[];
  readonly variables: readonly Variable[];
  /** For an instance of a generic service: the constraints that the records could neither prove nor disprove. */
  readonly unchecked: readonly Constrained[] | undefined;
}

/** The arguments of the constructor or factory. Parameters at the end that are left to their defaults get none. */
export function argumentsOf({ injections }: Node): Value[] {
  const own = injections.filter(
    ({ point }) => point.call === undefined && point.property === undefined && !point.isField,
  );
  const isPassed = ({ point: { given }, value }: Injection): unknown =>
    value !== UNDEFINED || (given && !given.binding);
  return own.slice(0, own.findLastIndex(isPassed) + 1).map(({ value }) => value);
}

/** The properties that get a value. One that is left to its initialiser gets none. */
export const assignmentsOf = ({ injections }: Node): Injection[] =>
  injections.filter(({ point, value }) => point.property !== undefined && !point.isField && value !== UNDEFINED);

export function callsOf({ calls, injections }: Node): { readonly method: string; readonly args: readonly Value[] }[] {
  const all = calls.map((method) => ({ method, args: [] as Value[] }));
  for (const { point, value } of injections) if (point.call !== undefined) all[point.call]!.args.push(value);
  return all;
}

export const isContainer = ({ recipe }: Node): boolean => recipe.kind === 'value' && recipe.value.kind === 'container';

/** Whether the target is made while the holder is, and not when the holder calls a `Lazy` or its like. */
export const isImmediate = ({ point }: Edge): boolean => !markerOf(point.kind)?.defers;

export const doesNotAwait = ({ point }: Edge): boolean => !point.awaits;

/** Whether a cycle through the edge is an error. A singleton's property or method call can wait until the others exist. */
export const isUnbreakable = ({ point }: Edge): boolean =>
  point.kind === 'argument' || (isSetter(point) && point.node.lifetime !== 'singleton');

/** Whether the point is filled right after construction. */
export const isSetter = ({ kind }: InjectionPoint): boolean => kind === 'property' || kind === 'call';

/** A key of `get`: an id, a class, or the class that is `steps` up from one in its chain of `extends`. */
export type TableKey = string | { readonly class: Class; readonly steps: number };

/** What `get` serves and refuses. */
export interface Table {
  readonly served: Map<Node, TableKey[]>;
  /** The keys such as `Handler<any>` that no code mentions, and that are listed only for `get`. */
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
  /** The tags that some injection point collects. */
  readonly readTags: ReadonlySet<string>;
}
