import type { FactTable } from '../types/facts.js';
import type { TypeKey } from '../types/key.js';
import type { WrappingMarker } from './marker-kinds.js';

/**
 * What the transformer writes into a class and discovery reads back. Records ship inside published libraries: a reader
 * ignores fields that it does not know, and any other change needs a new version and a migration.
 *
 *     class Signup {
 *       static 'tenon:record'() {
 *         return ['tenon/2 service src/signup.ts:4 Signup', 'shop/signup#Signup', '{"provides":…}', [{ id: 'join' }]];
 *       }
 *     }
 *
 * As a method it needs no import, is not enumerable, is dropped with an unused class, and costs nothing until read.
 */
export const RECORD_VERSION = 2;

/** The header, the class's key, a `RecordBody` as JSON, then the values that its annotations point at. */
export type StoredRecord = readonly [header: string, key: TypeKey, body: string, ...values: unknown[]];

/**
 * `service`: has `@Service` or a tag on the class. `included`: concrete, and matched by the `include` option.
 * `decorated`: has a decorator that may call `Service` when it runs.
 * `plain`: any other class. A scan passes it by, but it can be registered by hand and used as a key.
 */
export type Role = 'service' | 'included' | 'decorated' | 'plain';

/** What discovery learns about a class from a file's text, without running the file. */
export interface RecordHeader {
  readonly version: number;
  readonly role: Role;
  /** The source file, from its package's root, with forward slashes. */
  readonly file: string;
  readonly line: number;
  readonly name: string;
}

/** Percent-encodes every character that a minifier or printer might escape differently inside a string. */
const encode = (text: string): string =>
  text.replace(/[^\w./@-]+/gu, (run) =>
    Array.from(new TextEncoder().encode(run), (byte) => `%${byte.toString(16).padStart(2, '0')}`).join(''),
  );

const decode = (text: string): string => (text.includes('%') ? decodeURIComponent(text) : text);

export function formatHeader({ role, file, line, name }: Omit<RecordHeader, 'version'>): string {
  return `tenon/${RECORD_VERSION} ${role} ${encode(file)}:${line} ${encode(name)}`;
}

export function parseHeader(header: string): RecordHeader {
  const [format = '', role, place = '', name = ''] = header.split(' ');
  const colon = place.lastIndexOf(':');
  return {
    version: Number(format.slice('tenon/'.length)),
    role: role as Role,
    file: decode(place.slice(0, colon)),
    line: Number(place.slice(colon + 1)),
    name: decode(name),
  };
}

/** The headers of the classes that a scan takes from transformed code, in source order. */
export function scannedHeadersIn(code: string): string[] {
  // The `Set` drops repeats: a class that another library's decorator may replace holds its record twice.
  return [
    ...new Set(code.match(/(?<=["'`])tenon\/\d+ (?:service|included|decorated) [\w./@%-]+:\d+ [\w./@%-]+(?=["'`])/g)),
  ];
}

/** A named type as a service offers it. */
export interface Shape {
  /** Every type that it declares through `extends` and `implements`, transitively, arguments filled in. */
  readonly provides?: readonly TypeKey[];
  /**
   * Its instance members, inherited ones too, with `[Symbol.dispose]` and `[Symbol.asyncDispose]` spelled so.
   * Left out when they cannot all be known.
   */
  readonly members?: readonly string[];
}

export interface RecordBody extends Shape {
  /** The constructor's, inherited or its own. */
  readonly parameters?: readonly ParameterRecord[];
  /** The class's own properties that have `@Inject`, or that declare again one that may have. */
  readonly properties?: readonly PropertyRecord[];
  /** Its own members that another container's decorator would fill or call. */
  readonly unfilled?: readonly (Pick<ParameterRecord, 'name' | 'line' | 'foreign'> & { readonly isMethod?: true })[];
  /** A decorator of the user's is on the class, and says what it stands for when it runs. */
  readonly applied?: true;
  /** The constructor hands its arguments to a base that only the running program knows, as a mixin's does. */
  readonly forwards?: true;
  /** On the class, in source order. */
  readonly annotations?: readonly AnnotationRecord[];
  /** The class's own methods that are annotated, or that override one that may be. In source order. */
  readonly methods?: readonly MethodRecord[];
  readonly abstract?: true;
  /** For a generic class whose type parameters all have defaults: those. */
  readonly typeDefaults?: readonly TypeKey[];
  /**
   * Classes from declaration files may have no record, so nothing ties them to their keys at run time. This says where
   * to import those that the record mentions as a need, as a factory's product or among what that product provides.
   * It is indexed by key without type arguments.
   */
  readonly foreign?: Readonly<Record<TypeKey, ForeignClass>>;
  /** What matching needs to know about the types that the record mentions. */
  readonly types?: FactTable;
}

/** A specifier that works from the recorded file (empty for a global), then the names that lead to the class. */
export type ForeignClass = readonly [specifier: string, ...path: string[]];

export interface AnnotationRecord {
  /** `custom` is a decorator made by `defineTag`. */
  readonly kind: 'service' | 'tag' | 'factory' | 'init' | 'stop' | 'custom';
  /**
   * An index into the stored values. There stands the array of the decorator's arguments or, for `custom`, the result
   * of its whole expression. Left out when a decorator of ours has no arguments.
   */
  readonly value?: number;
}

export interface MethodRecord {
  readonly name: string;
  readonly line: number;
  readonly annotations: readonly AnnotationRecord[];
  readonly parameters?: readonly ParameterRecord[];
  readonly static?: true;
  /** A decorator of the user's is on it, which calls one of ours when it runs, or may. */
  readonly applied?: 'surely' | 'maybe';
  /** It returns a promise or another thenable, or may. */
  readonly async?: true;
  /** For a factory, or an override that may be one. */
  readonly product?: Product;
}

/** A factory's awaited return type, without `undefined` and `null`. */
export interface Product extends Shape {
  /** Left out where the type has no name. */
  readonly key?: TypeKey;
  /** The type itself where it has no name, or none but `typeof x`. */
  readonly unnamed?: TypeKey;
  /** Types that follow from it, as `A` does from `A & B`. A service that declares such a type is preferred. */
  readonly implied?: readonly TypeKey[];
  /** For a factory with no return annotation: its type as TypeScript sees it, without the aliases in its code. */
  readonly erased?: TypeKey;
  /** TypeScript inferred the type, so aliases in it may be lost. */
  readonly inferred?: true;
  /** Where an unnamed type got its fields: variables, functions, or indexed types such as `Config['db']`. */
  readonly sources?: readonly TypeKey[];
  /** For a factory that returns `config.primary`: the other fields of that type, which it is not injected for. */
  readonly siblings?: readonly string[];
  /** For an array: the types that every element has. */
  readonly elements?: readonly TypeKey[];
  /** It may be `undefined` or `null`. */
  readonly optional?: true;
  /** A member that the product has and a promise lacks. Generated code uses it to tell the two apart. */
  readonly witness?: string;
}

export interface ParameterRecord {
  readonly name: string;
  readonly line: number;
  /** Where an inherited constructor stands, when that is another file of the same package. */
  readonly file?: string;
  readonly need: Need;
  /** A rest parameter. Its need is a collection, `given` or `value`. */
  readonly rest?: true;
  /** It has a default value. `untyped`: it has no type annotation, as in `cache = new Map()`. */
  readonly default?: 'typed' | 'untyped';
  /** For a required parameter that is destructured or an inline object type: what fills it if nothing provides it. */
  readonly fields?: readonly ParameterRecord[];
  /** The name of another container's decorator on it. */
  readonly foreign?: string;
}

export interface PropertyRecord extends ParameterRecord {
  /** It has no `@Inject` of its own, and counts only if a base class injects a property of its name. */
  readonly overrides?: true;
}

/** The parameters, each followed by its fields. */
export const withFields = (parameters: readonly ParameterRecord[]): readonly ParameterRecord[] =>
  parameters.some(({ fields }) => fields)
    ? parameters.flatMap((parameter) => [parameter, ...withFields(parameter.fields ?? [])])
    : parameters;

/** How a marker such as `Lazy<T>` wraps its need. */
export interface Wrapping {
  readonly kind: WrappingMarker;
  readonly of: Need;
  /** It is around each member of a collection, as in `Lazy<T>[]`. */
  readonly each?: true;
  /** For `Lazy<Promise<T>>`: the key of the promise. `of` is then the `T`. */
  readonly promise?: TypeKey;
  /** For `Make`: what its caller passes. Left out where that is no tuple. */
  readonly passes?: readonly Passed[];
}

/** One argument of a `Make`. */
export interface Passed {
  readonly as?: Primitive;
  readonly optional?: true;
  readonly rest?: true;
}

/** A named type as a parameter asks for it. */
export interface Wanted {
  readonly key?: TypeKey;
  /** The members that it requires: a service that lacks one cannot be of this type. Format 1 has the first eight. */
  readonly requires?: readonly string[];
  /** For a generic method's parameter: the key, with `Within` around each constraint that stands for a type parameter. */
  readonly within?: TypeKey;
  /** The type as the source writes it, if that differs from how the key is shown. */
  readonly text?: string;
}

/** What a parameter asks for. With `absent` it is optional, and gets that where nothing provides it. */
export type Need = { readonly absent?: 'undefined' | 'null' } &
  /** `alias`: the name of the array type, as in `type Routes = Route[]`. A service may provide that key directly. */
  (
    | (Wanted & { readonly kind: 'type' | 'all'; readonly key: TypeKey; readonly alias?: TypeKey })
    | (Wanted & { readonly kind: 'named'; readonly id: string })
    | (Wanted & { readonly kind: 'tagged' | 'locator'; readonly tag: string })
    | { readonly kind: 'param'; readonly name: string; readonly as?: Primitive }
    | { readonly kind: 'env'; readonly name: string; readonly as: Primitive | readonly Literal[] }
    | Wrapping
    | { readonly kind: 'given'; readonly text: string; readonly as?: Primitive }
    /** Nothing can be autowired for it: a primitive, `any`, an unnamed type. `anyOf` lists a union of named ones. */
    | { readonly kind: 'value'; readonly text: string; readonly fix?: string; readonly anyOf?: readonly TypeKey[] }
    /** The transformer could not work the type out, so nobody knows whether a service has it. */
    | { readonly kind: 'unreadable'; readonly text: string }
  );

/** The need itself, or what is behind its `Lazy` or `Current`. */
export const targetOf = (need: Need): Need => ('of' in need ? targetOf(need.of) : need);

export type Primitive = 'string' | 'number' | 'boolean';
export type Literal = string | number | boolean;

/**
 * The third argument that the transformer adds to `builder.register(A, B)` and `builder.value(A, b)` where `A` or `B`
 * is a class from a declaration file: for each of the two, a `plain` record read from that declaration.
 */
export type CallSiteRecords = readonly (StoredRecord | undefined)[];
