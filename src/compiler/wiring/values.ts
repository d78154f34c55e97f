import type { Key } from '../../base/key.js';
import { isPlainObject } from '../../base/plain-data.js';
import { dataEntriesOf, isMereData } from '../../definition/parameters.js';
import { isKnownReference, type KnownReference } from '../../definition/references.js';
import { inlineSpecOf } from '../../definition/spec-editor.js';
import type { Spec } from '../../definition/spec.js';
import { UNDEFINED, type Node, type Site, type Value } from '../graph.js';
import { taggedValue } from './collections.js';
import { reportUnresolved } from './unresolved.js';
import { variableValue } from './variables.js';
import type { Wiring } from './wiring.js';

/** What can be written as a literal. A symbol cannot. */
export const isPrimitive = (raw: unknown): boolean => Object(raw) !== raw && typeof raw !== 'symbol';

/** The value for a service's key. Undefined if it is optional and there is none. */
export function serviceValue(
  wiring: Wiring,
  site: Site,
  key: Key,
  optional: boolean,
  asker: Spec | undefined,
): Value | undefined {
  let outcome = wiring.resolve(key, asker);
  // What someone wrote may name the service itself: a setter or a `Lazy` can use that.
  if (site.explicit && asker && wiring.build.classes.idOf(key) === asker.id) outcome = wiring.resolve(key);
  if (outcome.kind === 'found') return wiring.link(site, outcome.node, outcome.reason);
  if (outcome.kind === 'nothing') return UNDEFINED;
  if (outcome.kind === 'missing' && optional && !outcome.doubts) return undefined;
  return reportUnresolved(wiring, site, outcome, asker);
}

/** Turns what a user wrote as an argument into a value. Undefined for an optional reference to a missing service. */
export function valueOf(
  wiring: Wiring,
  site: Site,
  raw: unknown,
  copy = site.node.spec?.fromData ?? false,
): Value | undefined {
  // A parameter's data is copied, so that no container changes another's.
  const isParameter = isKnownReference(raw) && raw.kind === 'param';
  return wiring.attempt(site, () =>
    convert(wiring, site, wiring.parameters.resolve(raw), copy || isParameter, new Set()),
  );
}

function convert(wiring: Wiring, site: Site, raw: unknown, copy: boolean, within: Set<object>): Value | undefined {
  if (isPrimitive(raw)) return { kind: 'primitive', value: raw as null };
  if (isKnownReference(raw)) return referenceValue(wiring, site, raw);
  const inline = inlineSpecOf(raw);
  if (inline) {
    return inline.id === ''
      ? wiring.link(site, wiring.nodeOf({ spec: inline }))
      : serviceValue(wiring, site, inline.id, false, undefined);
  }
  if ((!Array.isArray(raw) && !isPlainObject(raw)) || within.has(raw)) return { kind: 'object', value: raw };

  within.add(raw);
  // The parameter's type says nothing sure about what is nested in the argument.
  const nested = { ...site, wanted: undefined, primitive: undefined, absent: undefined, hasDefault: undefined };
  const converted = dataEntriesOf(raw).map(
    ([key, item]) => [key, convert(wiring, nested, item, copy, within)] as const,
  );
  within.delete(raw);
  const isInert = (value: Value | undefined): boolean => value?.kind === 'primitive' || value?.kind === 'object';
  const holdsReference = dataEntriesOf(raw).some(
    ([, item], index) => isKnownReference(item) || !isInert(converted[index]![1]),
  );
  if (!holdsReference && !(copy && isMereData(raw))) return { kind: 'object', value: raw };
  const entries = converted.filter((entry): entry is readonly [string, Value] => entry[1] !== undefined);
  return Array.isArray(raw) ? { kind: 'array', items: entries.map(([, value]) => value) } : { kind: 'record', entries };
}

function referenceValue(wiring: Wiring, site: Site, reference: KnownReference): Value | undefined {
  const asker = site.node.spec;
  switch (reference.kind) {
    case 'service':
      return serviceValue(wiring, site, reference.key, reference.optional, asker);
    case 'lazy':
    case 'current': {
      const deferred: Site = { ...site, kind: reference.kind, primitive: undefined };
      return (
        serviceValue(wiring, deferred, reference.key, reference.optional, asker) ??
        wiring.defer(deferred, () => UNDEFINED)
      );
    }
    case 'tagged':
    case 'locator':
      return taggedValue(wiring, site, reference, asker);
    case 'locator-map':
      return locatorOf(wiring, site, reference.services);
    case 'env':
      return variableValue(wiring, site, reference.expression, valueOf);
    case 'text':
      return { kind: 'text', items: reference.parts.map((part) => valueOf(wiring, site, part) ?? UNDEFINED) };
    case 'param':
    case 'keyed':
      return valueOf(wiring, site, reference);
    case 'placeholder':
      return wiring.fault(
        site,
        'argument-unresolvable',
        `${site.node.name} has only a placeholder for ${site.label}: ${reference.description}`,
        'Replace it with arg() in a compiler pass or a bundle.',
      );
  }
}

function locatorOf(wiring: Wiring, site: Site, services: ReadonlyMap<string, unknown>): Value {
  const entries: [string, Node][] = [];
  const deferred: Site = { ...site, kind: 'lazy', primitive: undefined };
  for (const [key, raw] of services) {
    const value = valueOf(wiring, deferred, raw);
    if (value?.kind === 'lazy') entries.push([key, value.node]);
    else if (value && value !== UNDEFINED) {
      wiring.fault(
        site,
        'invalid-definition',
        `The locator of ${site.node.name} has no service under "${key}".`,
        'Use ref().',
      );
    }
  }
  return { kind: 'locator', entries };
}
