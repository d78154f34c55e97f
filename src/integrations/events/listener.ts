import { defineTag, type Key, type TagDecorator } from '../../index.js';

/** The settings of `@Listener`. */
export interface ListenerOptions {
  /** The highest is called first. Default: 0. */
  priority?: number;
  /** The id or class of the dispatcher to listen to. Default: the one that `EventDispatcher` injects. */
  dispatcher?: Key;
  /** The event's class or `idOf<T>()`. Default: the type of the method's parameter. */
  event?: Key;
}

/** On a service's method: calls it for every event that is of its parameter's type. */
export const Listener: TagDecorator<ListenerOptions> = defineTag<ListenerOptions>('event.listener');
