// The rows for the runtime's `verified`, which checks at boot that records and parameter names still match the dump.
import { isAbsolute } from 'node:path';
import { lineageOf } from '../../annotations/class-record.js';
import type { Class } from '../../base/key.js';
import { isInstalled } from '../../base/module-paths.js';
import { constructorNames, parameterNames } from '../../base/parameter-names.js';
import { storedRecordOf } from '../../base/record-property.js';
import { stampOf } from '../../base/record-stamp.js';
import { array, member, quote } from '../../codegen/literals.js';
import type { Node } from '../../compiler/graph.js';
import { functionsInReach, type Draft } from './draft.js';

/** A class or function that the container calls, or with `method` one of its methods. */
interface Callee {
  readonly target: Class;
  readonly method?: string;
  readonly isStatic?: boolean;
}

function calleesOf({ recipe, calls, spec }: Node): Callee[] {
  if (recipe.kind !== 'new' && recipe.kind !== 'factory') return [];
  const made = recipe.kind === 'new' ? recipe.class : spec?.class;
  const names = [...calls, ...spec!.stops, ...[...spec!.inits, ...spec!.tags].flatMap(({ method }) => method ?? [])];
  const methods = made ? names.map((method) => ({ target: made, method })) : [];
  if (recipe.kind === 'new') return [...lineageOf(recipe.class).map((target) => ({ target })), ...methods];
  const { callee, method } = recipe;
  const owner = callee.kind === 'service' ? callee.node.spec?.class : callee.kind === 'object' && callee.value;
  if (typeof owner !== 'function') return methods;
  const target = owner as Class;
  return [{ target }, { target, method, isStatic: callee.kind === 'object' }, ...methods];
}

export function expectationRows(draft: Draft): string[] {
  const reached = functionsInReach(draft);
  // The text of a built-in or of another package differs between runtimes and builds, with no change in meaning.
  const isComparable = (target: Class): boolean => {
    const site = draft.exportSites.get(target);
    const isOwn = site !== undefined && !site.specifier && isAbsolute(site.module) && !isInstalled(site.module);
    return isOwn || storedRecordOf(target) !== undefined;
  };
  const row = (code: string, stamp: string, names: readonly string[], ...label: string[]): string =>
    array([code, ...[stamp, names.join(' '), ...label].map(quote)]);

  const rows = new Map<string, string>();
  for (const { target, method, isStatic } of draft.checked.graph.nodes.flatMap(calleesOf)) {
    const owner = reached.get(target);
    if (owner === undefined) continue;
    const code = method === undefined ? owner : member(isStatic ? owner : `${owner}.prototype`, method);
    if (rows.has(code)) continue;
    if (method === undefined) {
      const json = storedRecordOf(target)?.[2] as string | undefined;
      const names = constructorNames(lineageOf(target), isComparable);
      if (isComparable(target)) rows.set(code, row(code, json ? stampOf(json) : '', names));
      continue;
    }
    const ownMethod = (of: Class): unknown =>
      Object.getOwnPropertyDescriptor(isStatic ? of : of.prototype, method)?.value;
    const declaring = lineageOf(target).find((each) => typeof ownMethod(each) === 'function');
    if (declaring && isComparable(declaring))
      rows.set(code, row(code, '', parameterNames(ownMethod(declaring)), `${target.name}.${method}()`));
  }
  return [...rows.values()];
}
