import { typesOfSpec } from '../definition/offers.js';
import type { Spec } from '../definition/spec.js';
import { isTemplate } from '../definition/templates.js';
import type { Types } from '../types/facts.js';
import { Form, isNamed, isOpen, parameterKey, parse, substitute, withArguments } from '../types/key.js';
import type { Node } from './graph.js';
import type { Wiring } from './wiring/wiring.js';

/** For `Handler<Ping>`: `Handler<any>`, `Handler<unknown>` (or its constraint), and the key of the generic class. */
function wildcardsFor(types: Types, key: string): string[] {
  const type = parse(key);
  if (type.args.length === 0 || !isNamed(type)) return [];
  const widest = (index: number): string =>
    substitute(types.parametersOf(type.head)[index]?.constraint ?? 'unknown', [], 'any');
  return [() => 'any', widest, parameterKey].map((argumentAt) => withArguments(key, argumentAt));
}

/** Whether `get` has an answer for the key without a new instance of a generic service being made for it. */
function isAnswerable(wiring: Wiring, key: string): boolean {
  const type = parse(key);
  if (!isNamed(type) && type.head !== Form.indexed) return false;
  const choice = wiring.definitions.providers.choose(key, undefined, wiring.decorations.admit);
  if (choice.kind !== 'found' || !isTemplate(choice.spec)) return choice.kind !== 'missing';
  return !isOpen(key) && wiring.hasInstance(choice);
}

/**
 * At run time `get` only looks a key up. So besides the `known` keys, its table has every other key that the records
 * show for a service: what parameters ask for, what factories imply, type aliases, and wildcards like `Handler<any>`.
 */
export function otherKeys(
  wiring: Wiring,
  kept: ReadonlySet<Node>,
  known: ReadonlyMap<string, unknown>,
): { keys: string[]; wildcards: Set<string> } {
  const { types } = wiring.classes;
  const [written, wildcards] = [new Set(types.names()), new Set<string>()];
  // The instances of one generic service all have the same wildcards.
  const isLaterInstance = (spec: Spec): boolean =>
    !!spec.template && spec !== wiring.instances.get(spec.template)?.[0]?.spec;
  for (const { spec, injections } of kept) {
    if (!spec || spec.synthetic || isLaterInstance(spec)) continue;
    for (const key of spec.classIds) written.add(key);
    for (const key of typesOfSpec(spec)) {
      if (key.includes('<')) for (const wildcard of wildcardsFor(types, key)) wildcards.add(wildcard);
      if (!known.has(key)) written.add(key);
    }
    for (const { point } of injections)
      if (point.wanted?.key && !known.has(point.wanted.key)) written.add(point.wanted.key);
  }
  for (const key of wildcards) if (known.has(key) || written.has(key)) wildcards.delete(key);
  return { keys: [...written, ...wildcards].filter((key) => !known.has(key) && isAnswerable(wiring, key)), wildcards };
}
