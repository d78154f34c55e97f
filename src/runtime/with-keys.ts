import { TenonError } from '../base/errors.js';
import { EXPORT_NAME, LENT_KEYS } from '../base/lent-keys.js';
import { RECORD_PROPERTY } from '../base/record-property.js';
import type { CreateContainer } from './boot.js';

/** What a dump of sources knows about its classes, for a toolchain that gives them no records. */
export type ClassKeys = () => {
  /** Each class, its key, and the keys of all that it extends and implements. */
  readonly classes: readonly (readonly [target: unknown, ...keys: string[]])[];
  /** Each imported class of a package that has no record, and where it is exported. */
  readonly foreign?: readonly (readonly [target: object, name: string])[];
  /** The classes that must be known by their types, as events are, and that the dump cannot import. */
  readonly unreachable?: string;
};

/** Gives each class that has no record its keys, so that `get` and `typesOf` know it. */
export function lendKeys({ classes, foreign = [], unreachable }: ReturnType<ClassKeys>): void {
  for (const [target, value] of foreign) Reflect.defineProperty(target, EXPORT_NAME, { value, configurable: true });
  for (const [target, ...keys] of classes) {
    if (typeof target !== 'function' || Object.hasOwn(target, RECORD_PROPERTY)) continue;
    if (unreachable) {
      throw new TenonError(
        'transformer-missing',
        `No transformer ran, so only the dump can tell the types of an event, and it cannot import ${unreachable}.\n` +
          'Export the class from a file that imports neither the container nor the kernel, and dump again.',
      );
    }
    // `Function.prototype` stands where a base class was removed, and is nobody's class.
    if (target.prototype) Reflect.defineProperty(target, LENT_KEYS, { value: keys, configurable: true });
  }
}

export const withKeys =
  (classKeys: ClassKeys, create: CreateContainer): CreateContainer =>
  async (options) => {
    lendKeys(classKeys());
    return create(options);
  };
