// Schemas are read through `_zod.def` alone, so that they may come from any copy of zod 4, or from zod/mini.

export type Path = readonly (string | number)[];

export interface Issue {
  readonly code: string;
  readonly path: readonly PropertyKey[];
  readonly message: string;
  readonly expected?: string;
  readonly format?: string;
  readonly keys?: readonly string[];
  readonly values?: readonly unknown[];
  readonly options?: readonly unknown[];
  readonly minimum?: number | bigint;
  readonly maximum?: number | bigint;
  readonly errors?: readonly (readonly Issue[])[];
}

export type Shape = Readonly<Record<string, Schema>>;

export interface Marks {
  readonly replace?: boolean;
  readonly once?: boolean;
  readonly runtime?: boolean;
  /** `section` is the object with its `enabled` key, and `enabled` its state when no layer mentions it. */
  readonly toggle?: { readonly enabled: boolean; readonly section: Schema };
}

/** One check, such as `min(1)` or `regex(...)`. Which fields it has depends on `check`. */
export interface CheckDef extends Pick<Def, 'error'> {
  readonly check?: string;
  readonly value?: unknown;
  readonly inclusive?: boolean;
  readonly minimum?: number;
  readonly maximum?: number;
  readonly length?: number;
  readonly format?: string;
  readonly pattern?: RegExp | undefined;
  readonly prefix?: string;
  readonly suffix?: string;
  readonly includes?: string;
  readonly position?: number;
  readonly protocol?: RegExp;
  readonly hostname?: RegExp;
  readonly normalize?: boolean;
  readonly tx?: unknown;
}

export interface Def {
  readonly type: string;
  /** Tenon's marks. They live here because zod copies `def` into every schema that it derives from this one. */
  readonly tenon?: Marks;
  readonly error?: (...issue: never[]) => unknown;
  readonly checks?: readonly { readonly _zod: { readonly def: CheckDef } }[];
  readonly coerce?: boolean;
  readonly defaultValue?: unknown;
  readonly innerType?: Schema;
  readonly shape?: Shape;
  readonly catchall?: Schema;
  readonly element?: Schema;
  readonly keyType?: Schema;
  readonly valueType?: Schema;
  /** `loose` for a record that lets other keys through. */
  readonly mode?: string;
  readonly items?: readonly Schema[];
  readonly rest?: Schema | null;
  readonly options?: readonly Schema[];
  readonly discriminator?: string;
  /** False for `z.xor`, and for a discriminated union. */
  readonly inclusive?: boolean;
  readonly unionFallback?: boolean;
  readonly left?: Schema;
  readonly right?: Schema;
  readonly in?: Schema;
  readonly out?: Schema;
  /** What a codec does between `in` and `out`. */
  readonly transform?: unknown;
}

export interface Payload {
  readonly value: unknown;
}

export type Run = (payload: Payload, context: object) => unknown;

export interface Parsed {
  readonly data?: unknown;
  readonly error?: { readonly issues: readonly Issue[] };
}

export interface Schema {
  readonly _zod: {
    readonly def: Def;
    readonly constr: new (def: object) => Schema;
    readonly innerType?: Schema;
    readonly propValues?: Readonly<Record<string, ReadonlySet<unknown>>>;
    readonly values?: ReadonlySet<unknown>;
    readonly pattern?: RegExp;
    /** Set if an object may lack this field. */
    readonly optin?: string;
    parent?: Schema;
    parse: Run;
    run: Run & { readonly __originalRun?: Run };
  };
  safeParse(value: unknown): Parsed;
}

export const isSchema = (value: unknown): value is Schema =>
  typeof (value as Schema | undefined)?._zod?.def?.type === 'string';

export const marksOf = (schema: Schema): Marks => schema._zod.def.tenon ?? {};

/** A copy with some of its definition changed. Getters stay getters: recursive shapes and defaults are lazy. */
export function derive(schema: Schema, changes: object): Schema {
  const descriptors = Object.getOwnPropertyDescriptors({ ...changes, _cachedInner: undefined });
  const def = Object.defineProperties({}, { ...Object.getOwnPropertyDescriptors(schema._zod.def), ...descriptors });
  return new schema._zod.constr(def);
}

/** A shape whose entries are mapped when they are first read. */
export function mapShape(shape: Shape, map: (schema: Schema) => Schema): Shape {
  const entries = Object.keys(shape).map((key) => [key, { enumerable: true, get: () => map(shape[key]!) }] as const);
  return Object.defineProperties({}, Object.fromEntries(entries));
}

export const isPreprocess = ({ _zod: { def } }: Schema): boolean =>
  def.type === 'pipe' && !def.transform && def.in!._zod.def.type === 'transform';

/** The schema inside a wrapper such as `optional`, `lazy` or a pipe. For a pipe, the side that describes the input. */
export function innerOf(schema: Schema): Schema | undefined {
  const { def } = schema._zod;
  if (def.tenon?.toggle) return def.tenon.toggle.section;
  if (def.type === 'lazy') return schema._zod.innerType;
  if (def.type !== 'pipe') return def.innerType;
  const { type, checks = [] } = def.in!._zod.def;
  const handsOn = ['unknown', 'any'].includes(type) && !checks.some((it) => it._zod.def.check === 'overwrite');
  return isPreprocess(schema) || (handsOn && !def.transform) ? def.out : def.in;
}

/** The schema and all that it wraps, outermost first. */
export function wrappersOf(schema: Schema): Schema[] {
  const chain = new Set<Schema>();
  for (let at: Schema | undefined = schema; at && !chain.has(at); at = innerOf(at)) chain.add(at);
  return [...chain];
}

export const coreOf = (schema: Schema): Def => wrappersOf(schema).at(-1)!._zod.def;

export const isRuntime = (schema: Schema): boolean =>
  wrappersOf(schema).some((it) => marksOf(it).runtime) || (coreOf(schema).options?.some(isRuntime) ?? false);

/** The schema's custom error messages that do not depend on the value, and so cannot leak it. */
export function fixedMessagesOf(schema: Schema): unknown[] {
  return wrappersOf(schema).flatMap(({ _zod: { def } }) => [
    ...[def, ...(def.checks ?? []).map((check) => check._zod.def)].map(({ error }) => error?.length === 0 && error()),
    ...(def.out && def.in!._zod.def.type !== 'transform' ? fixedMessagesOf(def.out) : []),
  ]);
}

/** What kind of collection the schema takes, if any. */
export function kindOf(schema: Schema): 'map' | 'list' | undefined {
  const { type, options } = coreOf(schema);
  if (type === 'array' || type === 'tuple') return 'list';
  if (['object', 'record', 'intersection'].includes(type)) return 'map';
  return options?.every((option) => kindOf(option) === 'map') ? 'map' : undefined;
}

/** The keys that an object, a record or an intersection takes. */
export interface Fields {
  readonly shape: Shape;
  /** Whether keys outside `shape` are allowed. */
  readonly open: boolean;
  /** The schema for such keys, if there is one. */
  readonly rest?: Schema | undefined;
  /** Set if `rest` is only for some of them. */
  readonly restFor?: (key: string) => Schema | undefined;
}

/** `z.looseRecord` leaves alone the keys that its key schema does not take, as text or as a number. */
function fieldsOfRecord({ mode, keyType, valueType: rest }: Def): Fields {
  if (mode !== 'loose') return { shape: {}, open: true, rest };
  const takes = (it: unknown): boolean => !keyType!.safeParse(it).error;
  const restFor = (key: string): Schema | undefined =>
    takes(key) || (key.trim() !== '' && takes(Number(key))) ? rest : undefined;
  return { shape: {}, open: true, rest, restFor };
}

export function fieldsOf(schema: Schema): Fields {
  const core = wrappersOf(schema).at(-1)!;
  const { def } = core._zod;
  if (def.type === 'object') {
    const open = def.catchall !== undefined && def.catchall._zod.def.type !== 'never';
    return { shape: def.shape!, open, rest: open ? def.catchall : undefined };
  }
  if (def.type !== 'intersection') return fieldsOfRecord(def);
  const [left, right] = [fieldsOf(def.left!), fieldsOf(def.right!)];
  const shared = Object.keys(left.shape)
    .filter((key) => Object.hasOwn(right.shape, key) && kindOf(left.shape[key]!) === 'map')
    .map((key) => [key, derive(core, { left: left.shape[key], right: right.shape[key] })]);
  const shape = { ...left.shape, ...right.shape, ...Object.fromEntries(shared) } as Shape;
  const restFor = (key: string): Schema | undefined => fieldOf(left, key) ?? fieldOf(right, key);
  return { shape, open: left.open || right.open, rest: left.rest ?? right.rest, restFor };
}

export const fieldOf = ({ shape, rest, restFor }: Fields, key: string | number): Schema | undefined =>
  Object.hasOwn(shape, key) ? shape[key] : restFor ? restFor(String(key)) : rest;

/** The schemas for `value[key]`. A union may give several. */
export function childrenOf(schema: Schema, key: string | number): Schema[] {
  const def = coreOf(schema);
  if (def.options) return def.options.flatMap((option) => childrenOf(option, key));
  const child = def.element ?? def.items?.[key as number] ?? def.rest ?? fieldOf(fieldsOf(schema), key);
  return child ? [child] : [];
}
