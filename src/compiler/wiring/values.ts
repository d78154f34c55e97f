import type { Key } from '../../base/key.js';
import { isPlainObject } from '../../base/plain-data.js';
import { dataEntriesOf, isMereData } from '../../definition/parameters.js';
import { isKnownReference, type KnownReference } from '../../definition/references.js';
import { inlineSpecOf } from '../../definition/spec-editor.js';
import type { Spec } from '../../definition/spec.js';
import { UNDEFINED, type Node, type Value } from '../graph.js';
import { taggedValue } from './collections.js';
import type { DraftPoint } from './draft.js';
import { reportUnresolved } from './unresolved.js';
import { checkedValue, variableValue } from './variables.js';
import type { Wiring } from './wiring.js';

/** What can be written as a literal. A symbol cannot. */
export const isPrimitive = (raw: unknown): boolean => Object(raw) !== raw && typeof raw !== 'symbol';

/** The value for a service's key. Undefined if it is optional and there is none. */
export function serviceValue(
  wiring: Wiring,
  point: DraftPoint,
  key: Key,
  optional: boolean,
  asker: Spec | undefined,
): Value | undefined {
  let outcome = wiring.resolve(key, asker);
  // A written reference may name the service itself, for a setter or a `Lazy`.
  if (point.given && asker && wiring.classes.idOf(key) === asker.id) outcome = wiring.resolve(key);
  if (outcome.kind === 'found') return wiring.link(point, outcome.node, outcome.reason);
  if (outcome.kind === 'nothing') return UNDEFINED;
  if (outcome.kind === 'missing' && optional && !outcome.doubts) return undefined;
  return reportUnresolved(wiring, point, outcome, asker);
}

/** Turns what a user wrote as an argument into a value. Undefined for an optional reference to a missing service. */
export function valueOf(wiring: Wiring, point: DraftPoint, raw: unknown): Value | undefined {
  // Data from a parameter or a config file is copied, so that no container changes another's.
  const copy = !!point.node.spec?.fromData || (isKnownReference(raw) && raw.kind === 'param');
  return wiring.attempt(point, () => convert(wiring, point, wiring.parameters.resolve(raw), copy, new Set()));
}

/** `path` holds the arrays and objects around `raw`, so that one which contains itself is passed as it is. */
function convert(wiring: Wiring, point: DraftPoint, raw: unknown, copy: boolean, path: Set<object>): Value | undefined {
  if (isPrimitive(raw)) return { kind: 'primitive', value: raw as null };
  if (isKnownReference(raw)) {
    if (!raw.demands) return referenceValue(wiring, point, raw);
    return checkedValue(point, raw.demands, () => referenceValue(wiring, point, raw)!);
  }
  const inline = inlineSpecOf(raw);
  if (inline) {
    return inline.id === ''
      ? wiring.link(point, wiring.nodeOf({ spec: inline }))
      : serviceValue(wiring, point, inline.id, false, undefined);
  }
  if ((!Array.isArray(raw) && !isPlainObject(raw)) || path.has(raw)) return { kind: 'object', value: raw };

  path.add(raw);
  // The parameter's type applies to the whole argument, not to the values nested in it.
  const nested = { ...point, wanted: undefined, primitive: undefined, absent: undefined, hasDefault: undefined };
  const items = dataEntriesOf(raw);
  const converted = items.map(([key, item]) => [key, convert(wiring, nested, item, copy, path)] as const);
  path.delete(raw);
  const isInert = (value: Value | undefined): boolean => value?.kind === 'primitive' || value?.kind === 'object';
  const holdsReference = items.some(([, item], index) => isKnownReference(item) || !isInert(converted[index]![1]));
  if (!holdsReference && !(copy && isMereData(raw))) return { kind: 'object', value: raw };
  const entries = converted.filter((entry): entry is readonly [string, Value] => entry[1] !== undefined);
  return Array.isArray(raw) ? { kind: 'array', items: entries.map(([, value]) => value) } : { kind: 'record', entries };
}

function referenceValue(wiring: Wiring, point: DraftPoint, reference: KnownReference): Value | undefined {
  const asker = point.node.spec;
  switch (reference.kind) {
    case 'service':
      return serviceValue(wiring, point, reference.key, reference.optional, asker);
    case 'lazy':
    case 'current':
    case 'make': {
      const { kind, borrows } = reference;
      const need = point.parameter?.need;
      // The parameter's type says what the caller passes, and whether it expects a promise.
      const { passes, promise } = need?.kind === kind && !need.each ? need : { passes: undefined, promise: undefined };
      const awaits = promise !== undefined && wiring.resolve(promise, asker).kind !== 'found';
      const deferred: DraftPoint = { ...point, kind, primitive: undefined, borrows, passes, awaits };
      const value = serviceValue(wiring, deferred, reference.key, reference.optional, asker);
      return value ?? wiring.defer(deferred, () => UNDEFINED);
    }
    case 'tagged':
    case 'locator':
      return taggedValue(wiring, point, reference, asker);
    case 'locator-map':
      return locatorOf(wiring, point, reference.services);
    case 'env':
      return variableValue(wiring, point, reference.expression, valueOf);
    case 'text':
      return { kind: 'text', items: reference.parts.map((part) => valueOf(wiring, point, part) ?? UNDEFINED) };
    case 'param':
    case 'keyed':
      return valueOf(wiring, point, reference);
    case 'placeholder': {
      const cause = `${point.node.name} has only a placeholder for ${point.label}: ${reference.description}`;
      const fix = 'Replace it with arg() in a compiler pass or a bundle.';
      return wiring.fault(point, 'argument-unresolvable', cause, fix);
    }
  }
}

function locatorOf(wiring: Wiring, point: DraftPoint, services: ReadonlyMap<string, unknown>): Value {
  const entries: [string, Node][] = [];
  const deferred: DraftPoint = { ...point, kind: 'lazy', primitive: undefined };
  for (const [key, raw] of services) {
    const value = valueOf(wiring, deferred, raw);
    if (value?.kind === 'deferred' && value.marker === 'lazy') entries.push([key, value.node]);
    else if (value && value !== UNDEFINED) {
      const cause = `The locator of ${point.node.name} has no service under "${key}".`;
      wiring.fault(point, 'invalid-definition', cause, 'Use ref().');
    }
  }
  return { kind: 'locator', entries };
}
