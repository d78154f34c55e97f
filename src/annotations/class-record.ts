import { TenonError } from '../base/errors.js';
import type { Class, Id } from '../base/key.js';
import { exportNameOf, lentKeysOf } from '../base/lent-keys.js';
import { storedRecordOf } from '../base/record-property.js';
import type { TypeKey } from '../types/key.js';
import { USE, type AnnotationUse } from './decorators.js';
import {
  parseHeader,
  RECORD_VERSION,
  type AnnotationRecord,
  type RecordBody,
  type StoredRecord,
} from './record-format.js';

/** A class's stored record, with its JSON parsed. */
export interface ClassRecord {
  /** Left as text, since few classes ever need their file and line. */
  readonly header: string;
  readonly key: TypeKey;
  readonly body: RecordBody;
  readonly values: readonly unknown[];
}

const CURRENT = `tenon/${RECORD_VERSION} `;

/** Format 1 lacks fields that format 2 has, and writes a few types with less detail. `Types` makes up for that. */
export const isFormat1 = (header: string): boolean => header.startsWith('tenon/1 ');

// Cached, so that a decorator's arguments are evaluated only once, as they would be without the transformer.
const opened = new WeakMap<object, ClassRecord>();

export function openRecord(stored: StoredRecord): ClassRecord {
  const [header, key, body] = stored;
  if (!header.startsWith(CURRENT) && !isFormat1(header)) {
    const { name, version } = parseHeader(header);
    throw new TenonError(
      'invalid-definition',
      `${name} was built by a newer Tenon (record format ${version}; this one reads ${RECORD_VERSION}). Update tenon-di.`,
    );
  }
  return { header, key, body: JSON.parse(body) as RecordBody, values: stored.slice(3) };
}

/** The class's own record, if the transformer built the class. */
export function recordOf(target: object): ClassRecord | undefined {
  let record = opened.get(target);
  if (!record) {
    const stored = storedRecordOf(target);
    if (stored) opened.set(target, (record = openRecord(stored as StoredRecord)));
  }
  return record;
}

export function useOf(record: ClassRecord, { kind, value }: AnnotationRecord): AnnotationUse {
  const stored = value === undefined ? [] : record.values[value];
  return kind === 'custom' ? (stored as { [USE]: AnnotationUse })[USE] : { kind, args: stored as unknown[] };
}

/** The class, then each class that it extends. */
export function lineageOf(target: Class): Class[] {
  const lineage: Class[] = [];
  // The chain ends at `Function.prototype`. Testing for a missing `prototype` finds it in every realm.
  for (let at = target; typeof at === 'function' && at.prototype; at = Object.getPrototypeOf(at) as Class) {
    lineage.push(at);
  }
  return lineage;
}

/**
 * The keys of a class and of every type that it extends or implements, as `idOf` gives them. A class that the
 * transformer did not build has those of its nearest ancestor that it did build, or none.
 */
export function typesOf(target: Class): readonly Id[] {
  for (const ancestor of lineageOf(target)) {
    const record = recordOf(ancestor);
    const keys = record ? [record.key, ...(record.body.provides ?? [])] : lentKeysOf(ancestor);
    if (keys) return keys;
  }
  return [];
}

/** A bundler may duplicate a package's class. Two copies count as one class if a dump gave both one export name. */
export function isOrExtends(target: Class, base: Class): boolean {
  if (target === base || target.prototype instanceof base) return true;
  const name = exportNameOf(base);
  return name !== undefined && lineageOf(target).some((each) => exportNameOf(each) === name);
}
