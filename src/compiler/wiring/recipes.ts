import { isAsyncFunction } from '../../definition/constructors.js';
import { isKnownReference } from '../../definition/references.js';
import type { Factory, Spec } from '../../definition/spec.js';
import { isConstructed, UNDEFINED, type Recipe, type Value } from '../graph.js';
import { pointFor, type DraftNode } from './draft.js';
import { injectCalls, injectDependencies } from './injection-points.js';
import { isPrimitive, serviceValue, valueOf } from './values.js';
import type { Wiring } from './wiring.js';

type Methods = Record<string, unknown> | undefined;

function factoryRecipe(wiring: Wiring, node: DraftNode, factory: Factory): Recipe {
  const recipe = (callee: Value, implementation: unknown, method?: string): Recipe => {
    // A record's `async: false` is not trusted: another library's decorator may have made the method asynchronous.
    const isOnlyAssumed = factory.kind === 'method' && factory.declared && factory.async === false;
    const stated = isOnlyAssumed ? undefined : factory.async;
    return { kind: 'factory', callee, method, async: stated ?? (isAsyncFunction(implementation) || undefined) };
  };
  if (factory.kind === 'function') return recipe({ kind: 'object', value: factory.make }, factory.make);
  const { target, method } = factory;
  const staticMethod =
    typeof target === 'function' && !(method in Function.prototype) && (target as unknown as Methods)![method];
  if (typeof staticMethod === 'function') return recipe({ kind: 'object', value: target }, staticMethod, method);
  const callee = serviceValue(wiring, pointFor(node, 'its factory', node.spec!.origin), target, false, undefined)!;
  const owner = callee.kind === 'service' ? callee.node.spec : undefined;
  const methods = (owner?.given?.value ?? owner?.class?.prototype) as Methods;
  return recipe(callee, methods?.[method], method);
}

function recipeOf(wiring: Wiring, node: DraftNode, spec: Spec): Recipe {
  if (spec.abstract) return { kind: 'none' };
  if (spec.synthetic) return { kind: 'synthetic' };
  if (spec.factory) return factoryRecipe(wiring, node, spec.factory);
  if (spec.given) {
    const { value } = spec.given;
    // A value is never searched for references: it may be any live object.
    if (!isPrimitive(value) && !isKnownReference(value)) return { kind: 'given', value: { kind: 'object', value } };
    // Parameters and variables are ready before any service is declared. Other references resolve at first use.
    const isData = !isKnownReference(value) || ['param', 'env', 'text'].includes(value.kind);
    const resolved = valueOf(wiring, pointFor(node, 'its value', spec.origin), value) ?? UNDEFINED;
    return { kind: isData ? 'given' : 'value', value: resolved };
  }
  return spec.class ? { kind: 'new', class: spec.class } : { kind: 'none' };
}

/** Gives a recipe to every node that has none yet, and to those that this brings in. */
export function wirePending(wiring: Wiring): void {
  for (; wiring.wired < wiring.nodes.length; wiring.wired++) {
    const node = wiring.nextPending();
    const { spec } = node;
    if (!spec || node.recipe.kind !== 'none') continue;
    try {
      const recipe = recipeOf(wiring, node, spec);
      if (isConstructed(recipe)) injectDependencies(wiring, node);
      node.recipe = recipe;
      if (spec.calls.length > 0 && !spec.abstract) injectCalls(wiring, node);
    } catch (error) {
      wiring.caught(pointFor(node, 'what it needs', spec.origin), error);
    }
  }
}

/** Fills in the tags that are waiting, and wires whatever that brings in. */
export function collectPending(wiring: Wiring): void {
  wirePending(wiring);
  for (const collect of wiring.uncollected) {
    collect();
    wirePending(wiring);
  }
  wiring.uncollected.length = 0;
}
