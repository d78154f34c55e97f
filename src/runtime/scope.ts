import { TenonError } from '../base/errors.js';
import type { Key } from '../base/key.js';
import type { Scope } from '../base/container.js';
import { CLOSED, closingError, DISPOSE, disposed, Owner } from './owner.js';
import type { Service } from './service.js';

const DONE = Promise.resolve();

export class OpenScope extends Owner {
  find(key: Key): Service {
    if (this.state) throw disposed(this);
    return this.root.services.get(key) ?? this.root.find(key);
  }

  get<T>(key: Key<T>): T {
    const service = this.find(key);
    const value = service.value;
    return (value !== undefined ? value : service.create(this)) as T;
  }

  async getAsync<T>(key: Key<T>): Promise<T> {
    const service = this.find(key);
    if (!service.start) return this.get(key);
    const [value] = await service.start(this);
    if (this.state) throw disposed(this);
    return value as T;
  }

  has(key: Key): boolean {
    if (this.state) throw disposed(this);
    return this.root.has(key);
  }

  set<T>(key: Key<T>, value: T): this {
    const { name, traits } = this.find(key);
    if (!traits.synthetic) {
      throw new TenonError('invalid-definition', `${name} cannot be set. Register it as synthetic.`);
    }
    this.slots![traits.slot!] = value;
    (this.handedIn ??= []).push(value);
    return this;
  }

  run<R>(action: () => R): R {
    if (this.state || this.root.state) throw disposed(this);
    const storage = this.root.storage;
    return storage ? storage.run(this, action) : action();
  }

  override dispose(): Promise<void> {
    if (this.duties) return super.dispose();
    this.state = CLOSED;
    return DONE;
  }

  [DISPOSE](): void {
    if (!this.duties) this.state = CLOSED;
    else this.closeNow();
  }

  private closeNow(): void {
    if (this.state) return;
    const errors: unknown[] = [];
    void this.closeOnce(errors, true);
    if (this.state !== CLOSED) {
      // The disposal goes on, and fills `errors`, though nobody can wait for it here.
      const message = `${this.pending().join(', ')} closes asynchronously. Use "await using".`;
      throw Object.assign(new TenonError('async-required', message), { errors });
    }
    if (errors.length > 0) throw closingError(errors);
  }
}

/** The class has the disposal methods under constants, which the type checker does not take for the symbols. */
export const asScope = (scope: OpenScope): Scope => scope as unknown as Scope;
