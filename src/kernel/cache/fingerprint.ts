import { createHash } from 'node:crypto';
import { recordOf } from '../../annotations/class-record.js';
import { isPlainObject } from '../../base/plain-data.js';
import type { ReadonlyBuild } from '../../definition/build.js';
import { isAsyncFunction } from '../../definition/constructors.js';
import { isKnownReference } from '../../definition/references.js';
import { inlineSpecOf } from '../../definition/spec-editor.js';
import { SpecDraft } from '../../definition/spec.js';

export const digestOf = (content: string): string => createHash('sha256').update(content).digest('hex').slice(0, 32);

/** A value that the fingerprint cannot see into, so that two different ones might look alike. */
export class Opaque extends Error {}

/** Most fields of a definition keep these values, and writing them down would take half of the time. */
const BLANK_SPEC: Readonly<Record<string, unknown>> = {
  ...new SpecDraft('', { origin: undefined, bundle: undefined }),
};

/** Writes down values in full. Each object and function gets a number, which is the same whenever the text is. */
class Description {
  readonly parts: string[] = [];
  readonly numbers = new Map<unknown, number>();

  add(value: unknown): void {
    if (Object(value) !== value)
      this.parts.push(
        typeof value === 'string'
          ? JSON.stringify(value)
          : typeof value + (Object.is(value, -0) ? '-0' : String(value)),
      );
    else if (this.numbers.has(value)) this.parts.push(`#${this.numbers.get(value)}`);
    else {
      this.numbers.set(value, this.numbers.size);
      this.parts.push('(');
      if (typeof value === 'function') this.#function(value);
      else this.#object(value as object);
      this.parts.push(')');
    }
  }

  #object(value: object): void {
    if (Array.isArray(value) || value instanceof Map) {
      this.parts.push(Array.isArray(value) ? 'array' : 'map');
      for (const item of value as Iterable<unknown>) this.add(item);
    } else if ('header' in value && 'body' in value && 'values' in value && typeof value.header === 'string') {
      // A record. The arguments of its decorators are in the definitions.
      this.parts.push(JSON.stringify({ ...value, values: undefined }));
    } else if (value instanceof SpecDraft || isPlainObject(value)) {
      if (isKnownReference(value)) this.parts.push('reference', JSON.stringify(value.demands ?? []));
      const usual = value instanceof SpecDraft ? BLANK_SPEC : undefined;
      for (const name in value) {
        const item = (value as Record<string, unknown>)[name];
        if (item === usual?.[name]) continue;
        this.parts.push(JSON.stringify(name));
        this.add(item);
      }
    } else if (inlineSpecOf(value)) this.add(inlineSpecOf(value));
    else throw new Opaque(value.constructor?.name);
  }

  /** All that compiling asks of a class or a function. Its code does not count, since the container calls the live one. */
  #function(target: object & { name: string; length: number; prototype?: object }): void {
    this.parts.push(JSON.stringify([target.name, target.length, isAsyncFunction(target)]));
    for (const holder of [target, target.prototype ?? {}]) {
      for (const name of Reflect.ownKeys(holder)) {
        const member: unknown = Object.getOwnPropertyDescriptor(holder, name)!.value;
        this.parts.push(typeof member === 'function' ? `${String(name)}(${isAsyncFunction(member)})` : String(name));
      }
    }
    this.add(recordOf(target));
    if (target.prototype) this.add(Object.getPrototypeOf(target));
  }
}

/**
 * A digest of all that the passes and the code generator will read, and the objects in it. Two builds with one digest give
 * the same code, and each object has the same index in both.
 */
export function fingerprintOf(
  { settings, definitions, parameters, classes }: ReadonlyBuild,
  more: readonly unknown[],
): { digest: string; objects: unknown[] } {
  const specs = [...definitions.specs.values()];
  const description = new Description();
  description.add([
    more,
    [settings.root, settings.environment, settings.publicByDefault, settings.scopes, settings.bundles],
    [specs, definitions.inactive.map(({ spec }) => spec.provides), definitions.aliases, parameters.values],
    definitions.rules.map(({ type, template, appliesTo }) => [type, template, appliesTo && specs.map(appliesTo)]),
    // The records of classes that are no service tell about types too.
    [[...classes.sources.keys()], classes.linked],
  ]);
  return { digest: digestOf(description.parts.join()), objects: [...description.numbers.keys()] };
}
