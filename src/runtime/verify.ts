import { TenonError } from '../base/errors.js';
import { takesOthers } from '../base/parameter-names.js';
import { RECORD_PROPERTY, storedRecordOf } from '../base/record-property.js';
import { stampOf } from '../base/record-stamp.js';
import type { CreateContainer } from './boot.js';

/**
 * A class, method or function as the dump saw it: its record's stamp, if it had one, and the names of its parameters
 * with spaces between them. A method has a label, since it may be gone.
 */
type Expectation = readonly [target: unknown, stamp: string, parameters: string, label?: string];

function hasChanged(row: Expectation): boolean {
  // By index: destructuring runs an iterator, which in code that runs once costs as much as the check itself.
  const target = row[0];
  if (typeof target !== 'function') return true;
  if (!row[1] || !Object.hasOwn(target, RECORD_PROPERTY)) return takesOthers(target, row[2].split(' '));
  // A record whose text holds the stamp need not be compiled, called and parsed.
  if (String(Reflect.get(target, RECORD_PROPERTY)).includes(row[1])) return false;
  return stampOf(storedRecordOf(target)![2] as string) !== row[1];
}

/** Makes a dump's `createContainer` refuse to start against code that has changed since. */
export const verified =
  (expectations: () => readonly Expectation[], create: CreateContainer): CreateContainer =>
  async (options) => {
    const changed = expectations().find(hasChanged);
    if (!changed) return create(options);
    const name = changed[3] ?? (changed[0] as { name: string }).name;
    throw new TenonError('dump-stale', `${name} has changed since the container was dumped. Run "tenon dump" again.`);
  };
