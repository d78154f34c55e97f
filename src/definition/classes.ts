import { isFormat1, lineageOf, openRecord, recordOf, type ClassRecord } from '../annotations/class-record.js';
import { targetOf, type StoredRecord } from '../annotations/record-format.js';
import { TenonError } from '../base/errors.js';
import type { Class, Key } from '../base/key.js';
import { withoutFormerKey } from '../base/record-property.js';
import { Types } from '../types/facts.js';
import { Form, headOf, isTypeKey, print, substitute } from '../types/key.js';
import { nameOfKey } from '../types/show.js';

/** Where a value can be imported. */
export interface Source {
  /** A file's absolute path, a built-in module's name, or nothing for a global. */
  readonly module: string;
  /** The export's name, then the properties that lead from it to the value. */
  readonly path: readonly string[];
}

/**
 * The types of a base class that its subclass's declarations did not show. Those of a library have only the members of
 * the class that a mixin returns. Its type arguments are unknown too.
 */
function unseenTypesOf({ key, body }: ClassRecord, known: readonly string[]): string[] {
  const isSeen = (type: string): boolean => known.some((each) => headOf(each) === headOf(type));
  if (isSeen(key)) return [];
  const unknown = print(Form.unreadable, ['"T"']);
  return [key, ...(body.provides ?? [])].filter((type) => !isSeen(type)).map((type) => substitute(type, [], unknown));
}

/** What one build knows about class objects: their ids, their records, and the modules that export them. */
export class Classes {
  readonly #sources = new Map<object, Source>();
  readonly #modules = new Map<string, object>();
  readonly #linked = new Map<string, Class>();
  /** Where scans and config files found classes. */
  readonly sources: ReadonlyMap<object, Source> = this.#sources;
  /** The exports of the modules that scans and config files loaded, by file. */
  readonly modules: ReadonlyMap<string, object> = this.#modules;
  /** The class object for each key of a class that has no record. */
  readonly linked: ReadonlyMap<string, Class> = this.#linked;
  /** Under `reflection: true`: makes a record from `emitDecoratorMetadata`. */
  reflect: ((target: Class) => ClassRecord | undefined) | undefined;
  /** What the records that were read so far say about types. */
  readonly types = new Types();
  readonly #learnt = new Set<ClassRecord>();
  readonly #foreignIds = new Map<Class, string>();
  readonly #foreignRecords = new Map<Class, ClassRecord | undefined>();
  readonly #namesakes = new Map<string, number>();

  /** The class's own record, or one that the transformer read from its declaration, or one from reflection. */
  record(target: Class): ClassRecord | undefined {
    const own = recordOf(target);
    if (own) return this.#learn(own);
    if (this.reflect && !this.#foreignRecords.get(target)) this.#foreignRecords.set(target, this.reflect(target));
    return this.#foreignRecords.get(target);
  }

  #learn(record: ClassRecord): ClassRecord {
    const { body, header } = record;
    if ((!body.types && !isFormat1(header)) || this.#learnt.has(record)) return record;
    this.#learnt.add(record);
    if (body.types) this.types.learn(body.types);
    else {
      const methods = body.methods ?? [];
      const needs = [body, ...methods].flatMap(({ parameters = [] }) => parameters.map(({ need }) => targetOf(need)));
      const products = methods.flatMap(({ product }) => [product?.key ?? [], product?.provides ?? []].flat());
      const asked = needs.flatMap((need) => ('key' in need && need.key) || []);
      for (const key of [...(body.provides ?? []), ...products, ...asked]) this.types.learnFormat1(key);
    }
    return record;
  }

  /** Takes the record that the transformer read from the declaration of a class that has none of its own. */
  adopt(target: Class, stored: StoredRecord): void {
    if (recordOf(target)) return;
    const record = this.#learn(openRecord(stored));
    this.#foreignRecords.set(target, record);
    if (!this.#foreignIds.has(target)) this.#foreignIds.set(target, record.key);
  }

  idOf(key: Key): string {
    if (typeof key === 'string') return withoutFormerKey(key);
    if (typeof key !== 'function') {
      throw new TenonError(
        'invalid-definition',
        `A service's key is a class, a name or idOf<T>(), but got ${key === null ? 'null' : typeof key}. ` +
          'A class is undefined when a circular import has not finished loading it.',
      );
    }
    const id = recordOf(key)?.key ?? this.#foreignIds.get(key);
    if (id !== undefined) return id;
    // The name only makes messages readable. The counter tells apart classes of one name.
    const name = key.name.replace(/[^\w]/g, '_') || 'anonymous';
    const count = (this.#namesakes.get(name) ?? 0) + 1;
    this.#namesakes.set(name, count);
    this.#foreignIds.set(key, `(class${count > 1 ? ` ${count}` : ''})#${name}`);
    return this.#foreignIds.get(key)!;
  }

  /** A key as messages show it: a type's name, or an id in quotes. */
  describe(key: Key): string {
    const id = this.idOf(key);
    return isTypeKey(id) ? nameOfKey(id, { types: this.types }) : JSON.stringify(id);
  }

  /** Ties a key to a class that has no record, so that `get` and events know the class by its identity. */
  link(key: string, target: Class): void {
    if (!this.#linked.has(key)) this.#linked.set(key, target);
  }

  noteSource(target: object, source: Source): void {
    if (!this.#sources.has(target)) this.#sources.set(target, source);
  }

  noteModule(file: string, exports: object): void {
    this.#modules.set(file, exports);
  }

  /** Every key that an instance of the class answers to. */
  provides(target: Class): string[] {
    const record = this.record(target);
    const keys = record ? [this.idOf(target), record.key, ...(record.body.provides ?? [])] : [this.idOf(target)];
    let covered = record !== undefined && recordOf(target) !== undefined;
    for (const base of lineageOf(Object.getPrototypeOf(target) as Class)) {
      const inherited = recordOf(base) && this.record(base);
      if (!inherited) keys.push(this.idOf(base));
      else if (!covered) keys.push(inherited.key, ...(inherited.body.provides ?? []));
      else keys.push(...unseenTypesOf(inherited, keys));
      covered ||= inherited !== undefined;
    }
    return keys.length === 2 && keys[0] === keys[1] ? [keys[0]!] : [...new Set(keys)];
  }
}
