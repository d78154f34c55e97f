// The types that the container provides itself, where no service does.
import { SpecDraft } from '../../definition/spec.js';
import { DraftNode } from './draft.js';

export const CONSUMER = 'tenon-di#Consumer';

const BUILT_IN = new Map<string, 'container' | 'scope'>([
  ['tenon-di#Container', 'container'],
  ['tenon-di#Scope', 'scope'],
]);

export const isBuiltIn = (id: string): boolean => BUILT_IN.has(id);

/** `Scope` is whichever scope its holder lives in, so it has the depth that every scoped service may hold. */
export function builtInNode(id: string): DraftNode {
  const kind = BUILT_IN.get(id)!;
  const spec = new SpecDraft(id, {});
  const lifetime = kind === 'scope' ? 'scoped' : 'singleton';
  const node = new DraftNode(Object.assign(spec, { ownType: id, provides: [id], public: false, lifetime }));
  node.recipe = { kind: 'value', value: { kind } };
  return node;
}
