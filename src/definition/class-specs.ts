import { appliedOf, isOn } from '../annotations/applied.js';
import { lineageOf, useOf, type ClassRecord } from '../annotations/class-record.js';
import type { AnnotationUse, Condition, ServiceOptions, TagAttributes } from '../annotations/decorators.js';
import type { MethodRecord, Product } from '../annotations/record-format.js';
import type { Class } from '../base/key.js';
import { parameterIndex, parse, substitute } from '../types/key.js';
import type { Classes } from './classes.js';
import { constructorOf, isAsyncFunction, typeArgumentsOfBase } from './constructors.js';
import { propertiesOf } from './properties.js';
import { SETTINGS, SpecDraft, type Signature, type Spec, type TagUse } from './spec.js';
import { fillParameters, fillProduct } from './templates.js';

/** An annotated method of a class or of its ancestors, with their type parameters filled in. */
interface Method {
  readonly method: MethodRecord;
  readonly uses: readonly AnnotationUse[];
  readonly signature: Signature;
}

/** Fills in the type arguments. An inherited `@Factory() provide(): T` also provides the base types of its `T`. */
function productOf(classes: Classes, product: Product, typeArguments: readonly string[]): Product {
  const filled = fillProduct(product, (key) => substitute(key, typeArguments));
  const isParameter = (key: string | undefined): boolean =>
    key !== undefined && parameterIndex(parse(key)) !== undefined;
  const basesOf = (key: string): string[] =>
    classes.types.basesOf(classes.types.expand(parse(key))).map((it) => it.key);
  const elements =
    filled.elements && product.elements!.some(isParameter)
      ? filled.elements.flatMap((it) => [it, ...basesOf(it)])
      : filled.elements;
  return { ...filled, elements, implied: isParameter(product.key) ? basesOf(filled.key!) : filled.implied };
}

/** An override of a factory method also provides the types that the base's method did. */
function overridden(own: Product | undefined, base: Product | undefined): Product | undefined {
  if (!own || !base?.key) return own ?? base;
  const inherited = [base.key, ...(base.provides ?? [])];
  return { ...own, key: own.key ?? base.key, provides: [...(own.provides ?? []), ...inherited] };
}

function methodsOf(classes: Classes, target: Class, provides: readonly string[]): Method[] {
  const methods = new Map<string, Method>();
  for (const ancestor of lineageOf(target).reverse()) {
    // An override in plain JavaScript has no record, so ask the function itself whether it is asynchronous.
    for (const [name, known] of methods) {
      const own: unknown = Object.getOwnPropertyDescriptor(ancestor.prototype, name)?.value;
      if (isAsyncFunction(own)) methods.set(name, { ...known, method: { ...known.method, async: true } });
    }
    const record = classes.record(ancestor);
    if (!record?.body.methods) continue;
    const typeArguments = ancestor === target ? [] : typeArgumentsOfBase(classes, record.key, provides);
    const module = classes.sources.get(ancestor)?.module;
    for (const method of record.body.methods) {
      const name = `${method.static ? 'static ' : ''}${method.name}`;
      const applied = method.applied ? appliedOf(ancestor).filter((use) => isOn(use, method)) : [];
      const uses = [...method.annotations.map((annotation) => useOf(record, annotation)), ...applied];
      const base = uses.length === 0 ? methods.get(name) : undefined;
      if ((method.static && ancestor !== target) || (uses.length === 0 && !base)) continue;
      const parameters = fillParameters(method.parameters ?? [], (key) => substitute(key, typeArguments));
      const own = method.product && productOf(classes, method.product, typeArguments);
      methods.set(name, {
        method: { ...method, product: overridden(own, base?.method.product) },
        uses: base?.uses ?? uses,
        signature: { parameters, record, module },
      });
    }
  }
  return [...methods.values()];
}

function tagOf({ args, schema }: AnnotationUse, rest: Partial<TagUse>): TagUse {
  return { name: args[0] as string, attributes: { ...(args[1] as TagAttributes | undefined) }, schema, ...rest };
}

function applyOptions(spec: SpecDraft, options: ServiceOptions): void {
  for (const setting of SETTINGS)
    if (options[setting] !== undefined) Object.assign(spec, { [setting]: options[setting] });
  // `decorates: undefined` is most likely a circular import, and must not pass as "decorates nothing".
  if ('decorates' in options) {
    const { decorates, decorationPriority = 0, decorationOnMissing = 'error' } = options;
    spec.decorates = { key: decorates!, priority: decorationPriority, onMissing: decorationOnMissing };
  }
}

const NO_OPTIONS: ServiceOptions = {};

/** What the decorators on the class itself say, those of the user's own included. */
export function classUsesOf(target: Class, record: ClassRecord | undefined): AnnotationUse[] {
  const written = record?.body.annotations?.map((annotation) => useOf(record, annotation)) ?? [];
  return record?.body.applied
    ? [...appliedOf(target).filter(({ method }) => method === undefined), ...written]
    : written;
}

/** The options of the class's `@Service`. One that is written on the class refines what a decorator of the user's says. */
export function serviceOptionsOf(uses: readonly AnnotationUse[]): ServiceOptions {
  let options = NO_OPTIONS;
  for (const { kind, args } of uses) {
    const own = kind === 'service' ? (args[0] as ServiceOptions | undefined) : undefined;
    if (own) options = options === NO_OPTIONS ? own : { ...options, ...own };
  }
  return options;
}

/** Makes the definition construct the class, as its record and its decorators say. Returns its annotated methods. */
export function describeClass(spec: SpecDraft, classes: Classes, target: Class): Method[] {
  const record = classes.record(target);
  const module = classes.sources.get(target)?.module;
  spec.class = target;
  spec.ownType = classes.idOf(target);
  spec.provides = classes.provides(target);
  spec.signature = constructorOf(classes, target, spec.provides);
  if (record) {
    spec.members = record.body.members;
    const uses = classUsesOf(target, record);
    const options = serviceOptionsOf(uses);
    if (options !== NO_OPTIONS) applyOptions(spec, options);
    for (const use of uses)
      if (use.kind === 'tag') spec.tags = [...spec.tags, tagOf(use, { origin: { record, module } })];
  }
  const properties = propertiesOf(classes, target, spec.provides);
  if (properties.length > 0) spec.properties = properties;
  const methods = methodsOf(classes, target, spec.provides);
  for (const { method, uses, signature } of methods) {
    // The tags on a factory method describe what it makes.
    if (uses.some(({ kind }) => kind === 'factory')) continue;
    const origin = { record: signature.record, module: signature.module, line: method.line };
    for (const use of uses) {
      if (use.kind === 'init') spec.inits = [...spec.inits, { method: method.name, async: method.async === true }];
      else if (use.kind === 'stop') spec.stops = [...spec.stops, method.name];
      else if (use.kind === 'tag') spec.tags = [...spec.tags, tagOf(use, { method: method.name, signature, origin })];
    }
  }
  return methods;
}

/** A definition for each `@Factory` method that `exists` lets through. */
export function factorySpecs(
  owner: SpecDraft,
  methods: readonly Method[],
  exists: (spec: Spec, when: Condition | undefined) => boolean,
): SpecDraft[] {
  return methods.flatMap(({ method, uses, signature }) => {
    const use = uses.find(({ kind }) => kind === 'factory');
    const options = (use?.args[0] ?? NO_OPTIONS) as ServiceOptions;
    if (!use) return [];
    const origin = { record: signature.record, module: signature.module, line: method.line };
    const spec = new SpecDraft(options.id ?? `${owner.id}.${method.name}`, { origin, bundle: owner.bundle });
    const { key, provides = [], members } = method.product ?? {};
    spec.ownType = key;
    spec.provides = key ? [...new Set([key, ...provides])] : [];
    spec.product = method.product;
    spec.members = members;
    spec.signature = signature;
    const target = method.static ? owner.class! : owner.id;
    spec.factory = { kind: 'method', target, method: method.name, async: method.async === true, declared: true };
    spec.tags = uses.filter(({ kind }) => kind === 'tag').map((tag) => tagOf(tag, { origin }));
    applyOptions(spec, options);
    if (!exists(spec, options.when)) return [];
    owner.products = [...owner.products, spec.id];
    return [spec];
  });
}
