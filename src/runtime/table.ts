import { TenonError } from '../base/errors.js';
import type { Key } from '../base/key.js';
import { lentKeysOf } from '../base/lent-keys.js';
import { FORMER_KEY, storedRecordOf } from '../base/record-property.js';
import type { Root } from './root.js';
import type { Service } from './service.js';

/** What `get` serves and refuses, as generated code lists it. */
export interface Rows {
  /** Each public service, with the keys that it answers to. */
  readonly services: readonly (readonly [Service, ...Key[]])[];
  readonly refusals?: () => readonly (readonly [code: string, reason: string, ...keys: Key[]])[];
}

/** A class that the table does not list, such as an abstract base, is looked up by the key of its type. */
const keyOf = (key: Key): unknown =>
  typeof key === 'function' ? (storedRecordOf(key)?.[1] ?? lentKeysOf(key)?.[0] ?? key) : key;

/** Finds the service for a key. */
export class ServiceTable {
  /** Emptied by disposal, so that `get` needs no check of its own. */
  readonly #services = new Map<unknown, Service>();
  /** The keys that have been found, for the fast path of a scope. */
  readonly known: ReadonlyMap<unknown, Service> = this.#services;
  readonly #root: Root;
  #refusals: Rows['refusals'];

  constructor(root: Root) {
    this.#root = root;
  }

  fill({ services, refusals }: Rows): void {
    for (const row of services) for (let i = 1; i < row.length; i++) this.add(row[i], row[0]);
    this.#refusals = refusals;
  }

  clear(): void {
    this.#services.clear();
  }

  add(key: unknown, service: Service): void {
    this.#services.set(key, service);
  }

  get(key: Key): Service {
    return this.#services.get(key) ?? this.#find(key);
  }

  has(key: Key): boolean {
    this.#root.assertOpen();
    return this.#services.has(key) || this.#byId(keyOf(key)) !== undefined;
  }

  #byId(id: unknown): Service | undefined {
    const service = this.#services.get(id);
    if (service || typeof id !== 'string' || !id.includes('#')) return service;
    if (id.includes(FORMER_KEY)) return this.#services.get(id.split(FORMER_KEY).find((key) => this.#services.has(key)));
    // A synthetic service that is registered under a generic type's bare key serves for all type arguments.
    const generic = this.#services.get(id.split('<', 1)[0]);
    return generic?.settings.synthetic ? generic : undefined;
  }

  /** The slow path. What it finds is filed under the key, so that the next look-up is fast. */
  #find(key: Key): Service {
    this.#root.assertOpen();
    const id = keyOf(key) as Key;
    const service = this.#byId(id);
    if (service) {
      this.add(key, service);
      return service;
    }
    const [code, reason] = this.#refusals?.().find((row) => row.includes(id, 2)) ?? [
      'service-not-found',
      `is not a service. Scan it or register it${String(id).includes('<') ? ', or spell the type as its provider does' : ''}.`,
    ];
    throw new TenonError(code, `${typeof key === 'function' ? key.name : `"${this.#root.hide(key)}"`} ${reason}`);
  }
}
