import { TenonError } from '../base/errors.js';
import type { Key, Lifetime } from '../base/key.js';
import { storedRecordOf } from '../base/record-property.js';
import type { RecordBody } from './record-format.js';

/** A variable that decides whether a service exists. */
export interface VariableCondition {
  /** The variable's name. */
  env: string;
  /** The value that it must have, or one of these. Default: any but the empty one. */
  is?: string | readonly string[];
}

/** Environments, of which `!production` excludes one, or a variable. */
export type Condition = string | readonly string[] | VariableCondition;

/** The settings of `@Service` and `@Factory`. */
export interface ServiceOptions {
  /** A name for `Named` and `get`. The service still provides its types. */
  id?: string;
  /** Default: `singleton`. */
  lifetime?: Lifetime;
  /** For a scoped service: the one of the kernel's `scopes` that it lives in. Default: the innermost, which has no name. */
  scope?: string;
  /** Whether `get` serves it. A private service that nothing uses is dropped. Default: true. */
  public?: boolean;
  /** It wins where several services provide a type. */
  primary?: boolean;
  /** It counts only where nothing else provides a type. */
  fallback?: boolean;
  /** Its place in a `T[]`: the highest comes first. Default: 0. */
  priority?: number;
  /** Make this singleton at boot, not on first use. */
  eager?: boolean;
  /** The environments in which it exists, or the variable that decides it. */
  when?: Condition;
  /** The method that closes it, for a class with no dispose symbol. With `false` the container does not close it. */
  dispose?: string | false;
  /** The service that it wraps. It takes that one through its parameter of that type. */
  decorates?: Key;
  /** The highest is innermost. Default: 0. */
  decorationPriority?: number;
  /** With nothing to wrap: fail the build (the default), drop this service, or pass it `undefined`. */
  decorationOnMissing?: 'error' | 'ignore' | 'undefined';
  /** A warning for every service that depends on it. */
  deprecated?: string;
}

/** What one use of a tag says about a service. */
export interface TagAttributes {
  /** The highest comes first. Default: 0. */
  priority?: number;
  /** Its key in a locator. Default: the service's id. */
  key?: string;
  [attribute: string]: unknown;
}

/** Usable as a standard decorator and under `experimentalDecorators`. */
export type Annotation = (target: object, context?: unknown, descriptor?: unknown) => void;

/** The same for a property, whose standard decorator gets no target. */
export type PropertyAnnotation = (target: object | undefined, context?: unknown, descriptor?: unknown) => void;

/** A decorator made by `defineTag`. Its attributes may be left out when none is required. */
export interface TagDecorator<Attributes extends object> {
  (
    ...attributes: Record<never, never> extends Attributes ? [attributes?: Attributes] : [attributes: Attributes]
  ): Annotation;
  /** The tag's name, for `builder.tagged`. */
  readonly tag: string;
}

/** The part of a zod schema, or of any other Standard Schema, that checks a tag's attributes. */
export interface AttributeSchema<Input extends object = object> {
  readonly '~standard': {
    readonly types?: { readonly input: Input } | undefined;
    readonly validate: (value: unknown) => unknown;
  };
}

/** What a decorator was called with. Its arguments are those of `Service`, `Tag` and the others. */
export interface AnnotationUse {
  readonly kind: 'service' | 'tag' | 'factory' | 'init' | 'stop' | 'inject';
  readonly args: readonly unknown[];
  readonly schema?: AttributeSchema;
}

/** @internal A decorator that ran, because there is no transformer, or because a decorator of the user's called it. */
export interface AppliedAnnotation extends AnnotationUse {
  readonly method?: string;
  readonly static?: boolean;
}

// Registered symbols, so that a second copy of this package reads what the first one wrote.
/** @internal */
export const USE = Symbol.for('tenon-di.use');
/** @internal */
export const APPLIED = Symbol.for('tenon-di.applied');

/** A standard field decorator never sees its class, so only an instance can show that the transformer missed it. */
function checkRecorded({ constructor }: object, field: string): void {
  let isBuilt = false;
  for (let at: object = constructor; typeof at === 'function'; at = Object.getPrototypeOf(at) as object) {
    const body = storedRecordOf(at)?.[2] as string | undefined;
    if (body && (JSON.parse(body) as RecordBody).properties?.some(({ name }) => name === field)) return;
    isBuilt ||= body !== undefined;
  }
  if (isBuilt) throw new TenonError('invalid-definition', hiddenDecorator(constructor.name, field));
}

/** @internal */
export const hiddenDecorator = (owner: string, member: string | undefined): string =>
  `A decorator on ${owner}${member === undefined ? '' : `.${member}`} calls one of Tenon's, but its type does not say so. Let it return an Annotation, or for @Inject a PropertyAnnotation.`;

function annotation(use: AnnotationUse): PropertyAnnotation {
  const decorate: PropertyAnnotation = (target, context) => {
    const field = context as ClassFieldDecoratorContext<object> | undefined;
    if (field?.kind === 'field') {
      let isChecked = false;
      return void field.addInitializer?.(function () {
        if (!isChecked) checkRecorded(this, String(field.name));
        isChecked = true;
      });
    }
    if (!target || (field?.kind as string | undefined) === 'accessor') return;
    // `experimentalDecorators` passes a method's name. A standard method decorator never sees the class.
    const method = typeof context === 'string' ? context : undefined;
    const holder = (typeof target === 'function' ? target : target.constructor) as { [APPLIED]?: AppliedAnnotation[] };
    if (!Object.hasOwn(holder, APPLIED)) Object.defineProperty(holder, APPLIED, { value: [] });
    holder[APPLIED]!.unshift({ ...use, method, static: holder === target });
  };
  return Object.assign(decorate, { [USE]: use });
}

/** Makes a class a service: a scan finds it, and its constructor's parameters are autowired. */
export function Service(options?: ServiceOptions): Annotation {
  return annotation({ kind: 'service', args: [options] });
}

/** Tags a service, on its class or on a method, for `Tagged`, `Locator` and compiler passes. */
export function Tag(name: string, attributes?: TagAttributes): Annotation {
  return annotation({ kind: 'tag', args: [name, attributes] });
}

/** On a service's method: autowires its parameters and provides its awaited return type. */
export function Factory(options?: ServiceOptions): Annotation {
  return annotation({ kind: 'factory', args: [options] });
}

/** On a method that must finish before anyone gets the instance. */
export function Init(): Annotation {
  return annotation({ kind: 'init', args: [] });
}

/** On a method that runs when disposal begins, while the container and its scopes still work. It is awaited. */
export function Stop(): Annotation {
  return annotation({ kind: 'stop', args: [] });
}

/** On a property: autowires it as a parameter of its type, after the constructor and before `@Init`. */
export function Inject(): PropertyAnnotation {
  return annotation({ kind: 'inject', args: [] });
}

/** A tag decorator of your own, with typed attributes. A schema checks every use while the container is built. */
export function defineTag<Attributes extends object>(
  name: string,
  schema?: AttributeSchema<Attributes>,
): TagDecorator<Attributes> {
  const decorator = (attributes?: Attributes): Annotation =>
    annotation({ kind: 'tag', args: [name, attributes], schema });
  return Object.assign(decorator, { tag: name });
}
