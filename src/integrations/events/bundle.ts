import { ownBundle } from '../../base/own-bundles.js';
import { withoutFormerKey } from '../../base/record-property.js';
import { borrow } from '../../definition/references.js';
import { WiringError, type Problem } from '../../index.js';
import type { Bundle, ContainerBuilder, DefinitionInfo, TaggedService } from '../../kernel/index.js';
import { EventDispatcher } from './dispatcher.js';
import type { EventType } from './event-types.js';
import { Listener, type ListenerOptions } from './listener.js';

/** The key that the transformer gives the class in an application. */
const DISPATCHER = 'tenon-di/events#EventDispatcher';

type Use = TaggedService<ListenerOptions>;

/** The event that a method listens for, or what is wrong with the method. */
function eventOf({ method, parameters = [], attributes: { event } }: Use): EventType | string {
  if (method === undefined) return 'has @Listener on the class. Put it on the method that takes the event.';
  if (parameters.length > 1) return 'gets only the event. Inject the rest through the constructor.';
  if (event !== undefined) return typeof event === 'string' ? { key: withoutFormerKey(event) } : { class: event };
  const [parameter] = parameters;
  const fix = 'a class or an interface, or name the event: @Listener({ event: SomeEvent }).';
  if (!parameter) return `has no parameter to tell its event by. Add one whose type is ${fix}`;
  const [first, ...or] = parameter.alternatives.map((it): EventType => ({
    key: it.type,
    ...(it.class && { class: it.class }),
  }));
  if (!first) return `cannot tell its event from the type of "${parameter.name}". Make that ${fix}`;
  return { ...first, ...(or.length > 0 && { or }) };
}

function dispatcherOf(
  builder: ContainerBuilder,
  { dispatcher = DISPATCHER }: ListenerOptions,
): DefinitionInfo | string {
  const info = builder.has(dispatcher) ? builder.definition(dispatcher).info() : undefined;
  if (info && (info.class === EventDispatcher || info.class?.prototype instanceof EventDispatcher)) return info;
  // A test may have replaced the dispatcher with a fake. The empty text skips the listener without an error.
  if (info && dispatcher === DISPATCHER) return '';
  const name = typeof dispatcher === 'string' ? JSON.stringify(dispatcher) : dispatcher.name;
  return info
    ? `listens to ${name}, which is no EventDispatcher.`
    : `listens to the dispatcher ${name}, but there is none. Add builder.register(${name}, EventDispatcher).`;
}

function connectListeners(builder: ContainerBuilder): void {
  const problems: Problem[] = [];
  const byDispatcher = new Map<string, object[]>();
  for (const use of builder.tagged(Listener)) {
    const { id, method, attributes, location } = use;
    const service = builder.definition(id).info();
    if (service.abstract) continue;
    const name = method === undefined ? service.name : `${service.name}.${method}`;
    const [event, dispatcher] = [eventOf(use), dispatcherOf(builder, attributes)];
    for (const fault of [event, dispatcher]) {
      if (fault && typeof fault === 'string')
        problems.push({ code: 'invalid-definition', message: `The listener ${name} ${fault}`, location });
    }
    if (typeof event === 'string' || typeof dispatcher === 'string') continue;
    const reach = service.lifetime === 'scoped' && dispatcher.lifetime !== 'scoped' ? 'current' : 'lazy';
    const listener = { ...event, name, method, priority: attributes.priority ?? 0, borrow: borrow(reach, id) };
    if (!byDispatcher.has(dispatcher.id)) byDispatcher.set(dispatcher.id, []);
    byDispatcher.get(dispatcher.id)!.push(listener);
  }
  if (problems.length > 0) throw new WiringError(problems);
  for (const [id, listeners] of byDispatcher) builder.definition(id).call('connectListeners', listeners);
}

/** Provides `EventDispatcher`, and connects every `@Listener` to its dispatcher. */
export const eventsBundle: Bundle = ownBundle<Bundle>({
  name: 'events',
  build(builder) {
    // Late, so that it sees the listeners that other passes add.
    builder.addPass({ name: 'connect-listeners', priority: -1000, process: connectListeners });
  },
  load(builder) {
    builder.register(EventDispatcher).provides(DISPATCHER).primary();
  },
});
