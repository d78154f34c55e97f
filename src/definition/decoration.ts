import { isTypeKey } from '../annotations/type-keys.js';
import { append } from '../base/plain-data.js';
import type { Classes } from './classes.js';
import type { Choice, Providers } from './providers.js';
import type { Registry } from './registry.js';
import type { Spec } from './spec.js';

/**
 * How far a wrapper reaches. Wrapping a service's `id` catches everyone who would get that service. Wrapping a `type`
 * leaves it reachable as itself. Wrapping an `alias` catches only those who use the alias.
 */
type Reach = 'id' | 'type' | 'alias';
const FROM_INSIDE: readonly Reach[] = ['id', 'type', 'alias'];

interface Layer {
  readonly wrapper: Spec;
  readonly key: string;
  readonly reach: Reach;
}

/** How a service was asked for. With neither a type nor a tag: by its id. */
export interface Ask {
  readonly type?: string;
  readonly byTag?: boolean;
  readonly aliases?: readonly string[];
}

export interface Wrapping {
  /** The service at the centre of the stack. Undefined where it is missing. */
  readonly target: Spec | undefined;
  readonly key: string;
  readonly choice: Choice;
}

/** Who wraps whom. It changes no definition, so it can be worked out again whenever they change. */
export class Decorations {
  readonly wrappings = new Map<Spec, Wrapping>();
  readonly #layers = new Map<Spec, Layer[]>();
  /** Wrappers that wrap each other in a ring. */
  readonly rings: Spec[] = [];
  /** Wrappers that took the place of a missing service, by its key. */
  readonly standIns = new Map<string, Spec>();

  constructor(registry: Registry, providers: Providers, classes: Classes) {
    const wrappers = registry.index.ordered.filter((spec) => spec.decorates?.key !== undefined && !spec.abstract);
    for (const wrapper of wrappers.sort((a, b) => b.decorates!.priority - a.decorates!.priority)) {
      const key = classes.idOf(wrapper.decorates!.key);
      const choice = targetOf(wrapper, key, providers, classes);
      const target = choice.kind === 'found' ? choice.spec : this.standIns.get(key);
      this.wrappings.set(wrapper, { target, key, choice });
      if (target) {
        const exact = choice.kind !== 'found' || choice.reason === 'exact';
        append(this.#layers, target, { wrapper, key, reach: exact ? 'id' : isTypeKey(key) ? 'type' : 'alias' });
      } else if (choice.kind === 'missing' && wrapper.decorates!.onMissing === 'undefined') {
        this.standIns.set(key, wrapper);
      }
    }
    for (const layers of this.#layers.values()) {
      layers.sort((a, b) => FROM_INSIDE.indexOf(a.reach) - FROM_INSIDE.indexOf(b.reach));
    }
    for (const wrapper of wrappers) if (this.#stackUnder(wrapper).includes(wrapper)) this.rings.push(wrapper);
    for (const wrapper of this.rings) this.#layers.delete(wrapper);
  }

  #stackUnder(wrapper: Spec): Spec[] {
    const under = new Set<Spec>();
    for (let at = this.wrappings.get(wrapper)?.target; at && !under.has(at); at = this.wrappings.get(at)?.target) {
      under.add(at);
    }
    return [...under];
  }

  /** Whether the first wraps the second, directly or not. */
  wraps(wrapper: Spec, spec: Spec): boolean {
    return this.wrappings.has(wrapper) && this.#stackUnder(wrapper).includes(spec);
  }

  /** A wrapper with nothing to wrap, that asked to be dropped then. */
  isDropped(spec: Spec): boolean {
    const wrapping = spec.decorates && this.wrappings.get(spec);
    return (
      !!wrapping && !wrapping.target && wrapping.choice.kind === 'missing' && spec.decorates!.onMissing === 'ignore'
    );
  }

  /** A wrapper is no candidate of its own for a type that it gets through the service that it wraps. */
  readonly barred = (spec: Spec, key: string): boolean => {
    const wrapping = spec.decorates && this.wrappings.get(spec);
    if (!wrapping) return false;
    if (this.isDropped(spec) || (wrapping.key === key && !this.standIns.has(key))) return true;
    return this.#stackUnder(spec).some((inner) => inner.provides.includes(key));
  };

  /** What someone who asks for the service gets. With `below`, what that wrapper gets. */
  outermost(spec: Spec, ask: Ask, below?: Spec): Spec {
    let result = spec;
    for (const layer of this.#layers.get(spec) ?? []) {
      if (layer.wrapper === below) break;
      if (catches(layer, spec, ask)) result = this.outermost(layer.wrapper, {});
    }
    return result;
  }

  /** What the wrapper wraps directly. */
  innerOf(wrapper: Spec): Spec | undefined {
    const { target, key, choice } = this.wrappings.get(wrapper) ?? {};
    const aliases = choice?.kind === 'found' ? choice.aliases : [];
    const byId = choice?.kind !== 'found' || choice.reason === 'exact' || !isTypeKey(key!);
    return target && this.outermost(target, { type: byId ? undefined : key, aliases }, wrapper);
  }
}

/** Another wrapper stands in for its own target, and would make the choice ambiguous. It counts if nothing else does. */
function targetOf(wrapper: Spec, key: string, providers: Providers, classes: Classes): Choice {
  const choice = providers.choose(key, wrapper, ({ decorates }) => decorates !== undefined);
  const wrapsTheSame = ({ decorates }: Spec): boolean =>
    decorates?.key !== undefined && classes.idOf(decorates.key) === key;
  return choice.kind === 'missing' ? providers.choose(key, wrapper, wrapsTheSame) : choice;
}

function catches({ wrapper, key, reach }: Layer, inner: Spec, { type, byTag, aliases }: Ask): boolean {
  if (key === type || aliases?.includes(key)) return true;
  if (reach === 'alias') return false;
  if (type === undefined) return byTag === true || reach === 'id';
  if (reach === 'id') return key === inner.ownType || wrapper.provides.includes(type);
  return type !== inner.ownType && wrapper.provides.includes(type);
}
