import { appliedOf } from '../annotations/applied.js';
import { lineageOf, recordOf, type ClassRecord } from '../annotations/class-record.js';
import { USE } from '../annotations/decorators.js';
import {
  formatHeader,
  type AnnotationRecord,
  type MethodRecord,
  type Need,
  type ParameterRecord,
} from '../annotations/record-format.js';
import type { Class } from '../base/key.js';
import type { Classes } from '../definition/classes.js';
import { hasOwnConstructor, isAsyncFunction } from '../definition/constructors.js';
import { isOpen } from '../types/key.js';

/** What the compiler writes for a type that is no class: an interface, a union, an array, a marker type. */
const ERASED = ['Object', 'Function', 'Array', 'String', 'Number', 'Boolean', 'Symbol', 'BigInt', 'Promise'];

const WAY_OUT =
  'Reflection sees only classes that are imported as values: no interface, alias, union or marker type.\n' +
  'Type it as such a class, set it with arg(), or build with the transformer ("tenon build").';
const GENERIC = 'Reflection cannot see type arguments. Set it with arg(), or build with the transformer.';
const NO_METADATA =
  "Turn on experimentalDecorators and emitDecoratorMetadata, and import 'reflect-metadata' before any service.";

const ownMetadata = (key: string, target: object, method?: string): unknown =>
  (Reflect as unknown as { getOwnMetadata(...args: unknown[]): unknown }).getOwnMetadata(key, target, method);

const isClass = (type: unknown): type is Class =>
  typeof type === 'function' && !(ERASED.includes(type.name) && String(type).includes('[native code]'));

function needOf(classes: Classes, type: unknown): Need {
  const text = `${(type as Class | undefined)?.name ?? 'undefined'}, as far as reflection can tell`;
  if (!isClass(type)) return { kind: 'value', text, fix: WAY_OUT };
  const key = classes.idOf(type);
  return isOpen(key) ? { kind: 'value', text, fix: GENERIC } : { kind: 'type', key };
}

/** Metadata cannot tell `T` from `T?`, so every parameter is required: an error is better than a wrong injection. */
function parametersOf(classes: Classes, types: unknown, length: number): ParameterRecord[] {
  const needs: Need[] = Array.isArray(types)
    ? types.map((type: unknown) => needOf(classes, type))
    : Array.from({ length }, () => ({ kind: 'value', text: 'unknown, for want of metadata', fix: NO_METADATA }));
  return needs.map((need, index) => ({ name: `#${index}`, line: 0, need }));
}

const hasMetadata = (target: Class): boolean => ownMetadata('design:paramtypes', target) !== undefined;

/** Builds a record from what `emitDecoratorMetadata` wrote, for a class with Tenon's or any other decorators. */
function reflect(classes: Classes, target: Class): ClassRecord | undefined {
  if (!target.prototype) return undefined;
  const all = appliedOf(target);
  const applied = all.filter(({ kind }) => kind !== 'inject');
  const owner = lineageOf(target).find((each) => hasMetadata(each) || hasOwnConstructor(each)) ?? target;
  if (all.length === 0 && !hasMetadata(owner)) return undefined;
  const values: unknown[] = [];
  const annotationsOf = (method: string | undefined): AnnotationRecord[] =>
    applied
      .filter((use) => use.method === method)
      .map((use) => ({
        kind: use.schema ? 'custom' : (use.kind as AnnotationRecord['kind']),
        value: values.push(use.schema ? { [USE]: use } : use.args) - 1,
      }));

  const linked = (each: Class): string => {
    classes.link(classes.idOf(each), each);
    return classes.idOf(each);
  };
  // Each decorator was added to the front of the list, so reversing it gives the order of declaration.
  const names = new Set(applied.toReversed().flatMap(({ method }) => method ?? []));
  const methods = [...names].map((name): MethodRecord => {
    const isStatic = applied.some((use) => use.method === name && use.static);
    const holder = (isStatic ? target : target.prototype) as Record<string, () => unknown>;
    const returned = ownMetadata('design:returntype', holder, name);
    return {
      name,
      line: 0,
      annotations: annotationsOf(name),
      parameters: parametersOf(classes, ownMetadata('design:paramtypes', holder, name), holder[name]?.length ?? 0),
      ...(isStatic && { static: true }),
      ...((isAsyncFunction(holder[name]) || (returned as Class | undefined)?.name === 'Promise') && { async: true }),
      ...(isClass(returned) && { product: { key: linked(returned), provides: lineageOf(returned).map(linked) } }),
    };
  });

  const properties = all.toReversed().flatMap(({ kind, method: name }) => {
    if (kind !== 'inject' || name === undefined) return [];
    return { name, line: 0, need: needOf(classes, ownMetadata('design:type', target.prototype as object, name)) };
  });
  const annotations = annotationsOf(undefined);
  const role = annotations.length > 0 ? 'service' : 'plain';
  return {
    header: formatHeader({ role, file: '-', line: 0, name: target.name || '-' }),
    key: classes.idOf(target),
    body: {
      parameters:
        recordOf(owner)?.body.parameters ??
        parametersOf(classes, ownMetadata('design:paramtypes', owner), owner.length),
      properties,
      annotations,
      methods,
    },
    values,
  };
}

export async function enableReflection(classes: Classes): Promise<void> {
  await import('reflect-metadata');
  classes.reflect = (target) => reflect(classes, target);
}
