/**
 * The event dispatcher and its listeners.
 * @module tenon-di/events
 */

export { eventsBundle } from './bundle.js';
export { EventDispatcher, StoppableEvent } from './dispatcher.js';
export { Listener } from './listener.js';
export type { ListenerOptions } from './listener.js';
