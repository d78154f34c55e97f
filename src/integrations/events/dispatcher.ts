import { withoutFormerKey } from '../../base/record-property.js';
import { TenonError, type Class, type Key } from '../../index.js';
import { isOfType, type EventType } from './event-types.js';

/** A base for events that a listener may keep from the later listeners. */
export class StoppableEvent {
  /** The dispatcher reads this on any event, so a class with another base can declare it too. */
  propagationStopped = false;

  /** No further listener gets this event. */
  stopPropagation(): void {
    this.propagationStopped = true;
  }
}

type Methods = Record<string, (event: object) => unknown>;

/** @internal A `@Listener` method, as the pass hands it over. */
export interface ServiceListener extends EventType {
  readonly name: string;
  readonly priority: number;
  readonly method: string;
  /** Calls `use` with the service, once that has started. */
  readonly borrow?: (use: (service: Methods) => unknown, isSync?: boolean) => unknown;
  /** What older dumps give in its place. */
  readonly service?: () => Methods;
}

interface Subscription extends EventType {
  readonly name: string;
  readonly priority: number;
  readonly call: (event: object, isSync?: boolean) => unknown;
}

const isStopped = (event: object): boolean => (event as Partial<StoppableEvent>).propagationStopped === true;
const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';

function classOf(event: object): Class {
  const prototype = typeof event === 'object' && event !== null ? Object.getPrototypeOf(event) : null;
  if (prototype && Object.getPrototypeOf(prototype)) return prototype.constructor as Class;
  throw new TenonError(
    'event-invalid',
    'An event is an instance of a class, since its class chooses the listeners. Dispatch "new SomeEvent(...)".',
  );
}

/** Hands each event to the listeners of its class, of its base classes and of the interfaces that it implements. */
export class EventDispatcher {
  readonly #subscriptions = new Set<Subscription>();
  #byClass = new WeakMap<Class, readonly Subscription[]>();

  /** Calls the listeners by priority, and awaits each before the next. The first error ends it. */
  async dispatch<Event extends object>(event: Event): Promise<Event> {
    for (const { call } of this.#listenersOf(classOf(event))) {
      if (isStopped(event)) break;
      const result = call(event);
      if (isThenable(result)) await result;
    }
    return event;
  }

  /** As `dispatch`, for code that cannot wait. Throws `async-required` when a listener returns a promise. */
  dispatchSync<Event extends object>(event: Event): Event {
    for (const { call, name } of this.#listenersOf(classOf(event))) {
      if (isStopped(event)) break;
      const result = call(event, true);
      if (!isThenable(result)) continue;
      // The caller gets the error below. A rejection on top of it would end the process.
      result.then(undefined, () => {});
      throw new TenonError('async-required', `The listener ${name} is asynchronous. Use "await dispatch(event)".`);
    }
    return event;
  }

  /** Whether an event of this class would reach a listener. Makes none of them. */
  hasListeners(eventClass: Class): boolean {
    return this.#listenersOf(eventClass).length > 0;
  }

  /** Adds a function as a listener for a class or for `idOf<T>()`. Returns a function that removes it. */
  on<Event>(type: Key<Event>, listener: (event: Event) => unknown, options: { priority?: number } = {}): () => void {
    if (!['string', 'function'].includes(typeof type) || typeof listener !== 'function') {
      throw new TenonError('event-invalid', "on() takes the event's class or idOf<T>(), and then a function.");
    }
    const subscription: Subscription = {
      ...(typeof type === 'string' ? { key: withoutFormerKey(type) } : { class: type }),
      name: listener.name || '(anonymous)',
      priority: options.priority ?? 0,
      call: (event) => listener(event as Event),
    };
    this.#add(subscription);
    return () => {
      if (this.#subscriptions.delete(subscription)) this.#byClass = new WeakMap();
    };
  }

  /** @internal Generated code calls it. */
  connectListeners(listeners: readonly ServiceListener[]): void {
    for (const { service, borrow, method, ...rest } of listeners) {
      const call: Subscription['call'] = (event, isSync) =>
        borrow ? borrow((it) => it[method]!(event), isSync) : service!()[method]!(event);
      this.#add({ ...rest, call });
    }
  }

  /** A dispatch that is under way keeps the list that it started with. */
  #add(subscription: Subscription): void {
    this.#subscriptions.add(subscription);
    this.#byClass = new WeakMap();
  }

  #listenersOf(eventClass: Class): readonly Subscription[] {
    let listeners = this.#byClass.get(eventClass);
    if (!listeners) {
      const matching = [...this.#subscriptions].filter((each) => isOfType(eventClass, each, each.name));
      listeners = matching.sort((a, b) => b.priority - a.priority);
      this.#byClass.set(eventClass, listeners);
    }
    return listeners;
  }
}
