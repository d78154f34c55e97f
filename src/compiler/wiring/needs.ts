import type { Need } from '../../annotations/record-format.js';
import { param } from '../../definition/references.js';
import type { Spec } from '../../definition/spec.js';
import { apply, Form, parse } from '../../types/key.js';
import { NULL, UNDEFINED, type Value } from '../graph.js';
import { CONSUMER } from './built-in-services.js';
import { taggedValue } from './collections.js';
import type { DraftPoint } from './draft.js';
import { providersValue } from './providers-value.js';
import { serviceValue, valueOf } from './values.js';
import { variableValue } from './variables.js';
import type { Wiring } from './wiring.js';

type DeferredNeed = Extract<Need, { of: Need }>;

export const absentValue = ({ absent }: Need): Value => (absent === 'null' ? NULL : UNDEFINED);

/** What autowiring gives a parameter. With `inner`, the parameter is the one that takes the wrapped service. */
export function needValue(wiring: Wiring, point: DraftPoint, need: Need, asker: Spec, inner: boolean): Value {
  if ('of' in need) return deferredValue(wiring, point, need, asker, inner);
  const optional = need.absent !== undefined;
  switch (need.kind) {
    case 'type':
    case 'named': {
      const key = need.kind === 'named' ? need.id : need.key;
      if (key === CONSUMER) return consumerValue(wiring, point, need);
      if (!inner) return serviceValue(wiring, point, key, optional, asker) ?? absentValue(need);
      const outcome = wiring.innerOf(asker);
      return outcome.kind === 'found' ? wiring.link(point, outcome.node, 'inner') : absentValue(need);
    }
    case 'all': {
      // With `type Routes = Route[]`, a service that provides `Routes` itself beats collecting each `Route`.
      const whole = need.alias === undefined ? undefined : wiring.resolve(need.alias, asker);
      const isUnnamed =
        whole?.kind === 'found' && whole.choice?.kind === 'found' && whole.choice.spec.product?.elements;
      const isElements =
        isUnnamed || (whole?.kind === 'ambiguous' && whole.candidates.every((it) => it.product?.elements));
      const named =
        whole && !isElements && serviceValue(wiring, { ...point, wanted: undefined }, need.alias!, true, asker);
      return named || providersValue(wiring, point, need.key, asker);
    }
    case 'tagged':
    case 'locator':
      return taggedValue(wiring, point, { kind: need.kind, tag: need.tag }, asker);
    case 'param':
      if (optional && !wiring.parameters.has(need.name)) return absentValue(need);
      return valueOf(wiring, point, param(need.name)) ?? UNDEFINED;
    case 'env': {
      const expression = need.absent === 'null' ? `default::${need.name}` : need.name;
      return wiring.attempt(point, () => variableValue(wiring, point, expression, valueOf, need))!;
    }
    case 'given':
      return { kind: 'passed', position: point.node.givens.push(point) - 1, isRest: !!point.parameter?.rest };
    case 'unreadable':
      return wiring.fault(
        point,
        'type-unreadable',
        `${asker.name} has the ${nounOf(point)} ${point.label} of type ${need.text}, which Tenon cannot work out.`,
        'Check that the type is found. Else write out what it comes to, with its marker if it has one, or set it with arg().',
      );
    case 'value': {
      // `A | B` has no name to ask by, but a factory may give that very type.
      const union = need.anyOf && apply(Form.union, need.anyOf.map(parse)).key;
      if (union && wiring.resolve(union, asker).kind !== 'missing') {
        const typed: DraftPoint = { ...point, absent: need.absent ?? 'refused', primitive: undefined };
        return needValue(wiring, typed, { kind: 'type', key: union, absent: need.absent }, asker, false);
      }
      if (optional) return absentValue(need);
      const cause = `${asker.name} has the ${nounOf(point)} ${point.label} of type ${need.text}, which names no service.`;
      const fix =
        need.fix ??
        `Give it a default, type it as Param<'name'> or Env<'NAME'>, or set it with ${point.property === undefined ? 'arg' : 'property'}().`;
      return wiring.fault(point, 'argument-unresolvable', cause, fix);
    }
  }
}

const nounOf = ({ property, isField }: DraftPoint): string =>
  isField ? 'field' : property === undefined ? 'parameter' : 'property';

function consumerValue(wiring: Wiring, point: DraftPoint, need: Need): Value {
  const { original, consumer, name } = point.node;
  const { lifetime } = original ?? point.node;
  if (lifetime !== 'transient' || !point.node.spec) {
    const cause = `${name || 'A function'} takes a Consumer for ${point.label}, but is shared by all who ask for it.`;
    return wiring.fault(
      point,
      'invalid-definition',
      cause,
      "Give it the lifetime 'transient', and take Consumer as it is.",
    );
  }
  if (!consumer) return absentValue(need);
  const text = (value: string): Value => ({ kind: 'primitive', value });
  return {
    kind: 'record',
    entries: [
      ['name', text(consumer.name)],
      ['id', text(consumer.spec!.id)],
    ],
  };
}

function deferredValue(wiring: Wiring, point: DraftPoint, need: DeferredNeed, asker: Spec, inner: boolean): Value {
  // A service may itself be a promise.
  const isProvided = need.promise !== undefined && !need.each && wiring.resolve(need.promise, asker).kind === 'found';
  const of: Need = isProvided ? { kind: 'type', key: need.promise! } : need.of;
  const awaits = need.promise !== undefined && !isProvided;
  const deferred: DraftPoint = {
    ...point,
    kind: need.kind,
    awaits,
    passes: need.passes,
    ...(isProvided && { wanted: undefined }),
  };
  if (need.each) return needValue(wiring, deferred, of, asker, false);
  if (need.kind === 'make' && of.kind !== 'type' && of.kind !== 'named') {
    const cause = `${asker.name} has a Make for ${point.label}, whose type is not that of one service.`;
    return wiring.fault(point, 'argument-unresolvable', cause, 'For a function for each provider, write Make<T>[].');
  }
  if (of.kind === 'type' || of.kind === 'named') {
    const key = of.kind === 'named' ? of.id : of.key;
    const outcome = inner ? wiring.innerOf(asker) : wiring.resolve(key, asker);
    if (outcome.kind === 'found') return wiring.link(deferred, outcome.node, outcome.reason);
    const isMissing = (outcome.kind === 'missing' && !outcome.doubts) || outcome.kind === 'nothing';
    // A transient may make more of its own kind on demand, as the nodes of a tree do.
    if (isMissing && key === asker.ownType) return wiring.link(deferred, point.node, 'exact');
    if (isMissing && need.absent) return absentValue(need);
    if (!isMissing || (!of.absent && !inner)) return needValue(wiring, deferred, of, asker, inner);
  }
  return wiring.defer(deferred, (body) => needValue(wiring, body, of, asker, inner));
}
