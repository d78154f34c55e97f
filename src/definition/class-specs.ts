import { lineageOf, useOf, type ClassRecord } from '../annotations/class-record.js';
import type { AnnotationUse, ServiceOptions, TagAttributes } from '../annotations/decorators.js';
import type { MethodRecord } from '../annotations/record-format.js';
import { headOf, isOpen, match, substitute, substituteNeed } from '../annotations/type-keys.js';
import type { Class } from '../base/key.js';
import { listOf } from '../base/plain-data.js';
import type { Classes } from './classes.js';
import { SETTINGS, Spec, type Signature, type TagUse } from './spec.js';

/** An annotated method of a class or of its ancestors, with their type parameters filled in. */
interface Method {
  readonly method: MethodRecord;
  readonly uses: readonly AnnotationUse[];
  readonly signature: Signature;
  readonly fill: (key: string) => string;
}

function methodsOf(classes: Classes, target: Class, provides: readonly string[]): Method[] {
  const methods = new Map<string, Method>();
  for (const ancestor of lineageOf(target).reverse()) {
    const record = classes.record(ancestor);
    if (!record?.body.methods) continue;
    const extended = ancestor === target ? undefined : provides.find((key) => headOf(key) === headOf(record.key));
    const typeArguments = (extended && match(record.key, extended)) || [];
    const module = classes.sources.get(ancestor)?.module;
    for (const method of record.body.methods) {
      if (method.static && ancestor !== target) continue;
      const parameters = (method.parameters ?? []).map((it) => ({
        ...it,
        need: substituteNeed(it.need, typeArguments),
      }));
      methods.set(`${method.static ? 'static ' : ''}${method.name}`, {
        method,
        uses: method.annotations.map((annotation) => useOf(record, annotation)),
        signature: { parameters, record, module },
        fill: (key) => substitute(key, typeArguments),
      });
    }
  }
  return [...methods.values()];
}

function tagOf({ args, schema }: AnnotationUse, rest: Partial<TagUse>): TagUse {
  return { name: args[0] as string, attributes: { ...(args[1] as TagAttributes | undefined) }, schema, ...rest };
}

function applyOptions(spec: Spec, options: ServiceOptions): void {
  for (const setting of SETTINGS)
    if (options[setting] !== undefined) Object.assign(spec, { [setting]: options[setting] });
  // `decorates: undefined` is most likely a circular import, and must not pass as "decorates nothing".
  if ('decorates' in options) {
    const { decorates, decorationPriority = 0, decorationOnMissing = 'error' } = options;
    spec.decorates = { key: decorates!, priority: decorationPriority, onMissing: decorationOnMissing };
  }
}

const NO_OPTIONS: ServiceOptions = {};

/** The options of the class's `@Service`. */
export function serviceOptionsOf(record: ClassRecord | undefined): ServiceOptions {
  const annotation = record?.body.annotations?.find(({ kind }) => kind === 'service');
  return (annotation && (useOf(record!, annotation).args[0] as ServiceOptions | undefined)) ?? NO_OPTIONS;
}

export const existsIn = (environment: string, { when }: ServiceOptions): boolean =>
  when === undefined || listOf(when).includes(environment);

/** Makes the definition construct the class, as its record and its decorators say. Returns its annotated methods. */
export function describeClass(spec: Spec, classes: Classes, target: Class): Method[] {
  const record = classes.record(target);
  const module = classes.sources.get(target)?.module;
  spec.class = target;
  spec.ownType = classes.idOf(target);
  spec.provides = classes.provides(target);
  if (record) {
    spec.members = record.body.members;
    spec.signature = { parameters: record.body.parameters ?? [], record, module };
    const options = serviceOptionsOf(record);
    if (options !== NO_OPTIONS) applyOptions(spec, options);
    for (const annotation of record.body.annotations ?? []) {
      if (annotation.kind === 'service') continue;
      spec.tags = [...spec.tags, tagOf(useOf(record, annotation), { origin: { record, module } })];
    }
  }
  const methods = methodsOf(classes, target, spec.provides);
  for (const { method, uses, signature } of methods) {
    // The tags on a factory method describe what it makes.
    if (uses.some(({ kind }) => kind === 'factory')) continue;
    const origin = { record: signature.record, module: signature.module, line: method.line };
    for (const use of uses) {
      if (use.kind === 'init') spec.inits = [...spec.inits, { method: method.name, async: method.async === true }];
      else spec.tags = [...spec.tags, tagOf(use, { method: method.name, signature, origin })];
    }
  }
  return methods;
}

/** A definition for each `@Factory` method that exists in the environment. */
export function factorySpecs(owner: Spec, methods: readonly Method[], environment: string): Spec[] {
  return methods.flatMap(({ method, uses, signature, fill }) => {
    const use = uses.find(({ kind }) => kind === 'factory');
    const options = (use?.args[0] ?? NO_OPTIONS) as ServiceOptions;
    if (!use || !existsIn(environment, options)) return [];
    const origin = { record: signature.record, module: signature.module, line: method.line };
    const spec = new Spec(options.id ?? `${owner.id}.${method.name}`, { origin, bundle: owner.bundle });
    const { key, provides = [], members } = method.product ?? {};
    spec.ownType = key && fill(key);
    spec.provides = key ? [...new Set([key, ...provides].map(fill))] : [];
    spec.members = members;
    spec.signature = signature;
    const target = method.static ? owner.class! : owner.id;
    spec.factory = { kind: 'method', target, method: method.name, async: method.async === true, declared: true };
    spec.tags = uses.filter(({ kind }) => kind === 'tag').map((tag) => tagOf(tag, { origin }));
    applyOptions(spec, options);
    owner.products = [...owner.products, spec.id];
    return [spec];
  });
}

/** A copy of a generic definition for these type arguments. Those that are left out become `unknown`. */
export function closeSpec(template: Spec, typeArguments: readonly string[]): Spec {
  const fill = (key: string): string => (isOpen(key) ? substitute(key, typeArguments, 'unknown') : key);
  const spec = template.copy();
  const { signature, factory } = template;
  spec.id = fill(template.id);
  spec.ownType = template.ownType && fill(template.ownType);
  spec.provides = template.provides.map(fill);
  spec.signature = signature && {
    ...signature,
    parameters: signature.parameters.map((it) => ({ ...it, need: substituteNeed(it.need, typeArguments, 'unknown') })),
  };
  if (factory?.kind === 'method' && typeof factory.target === 'string') {
    spec.factory = { ...factory, target: fill(factory.target) };
  }
  return spec;
}
