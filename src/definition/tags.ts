import type { Spec, TagUse } from './spec.js';

export interface TaggedSpec {
  readonly spec: Spec;
  readonly use: TagUse;
}

/** Each use of a tag, from the highest priority down. The definitions come in definition order. */
export function usesOfTag(specs: Iterable<Spec>, name: string): TaggedSpec[] {
  const uses: TaggedSpec[] = [];
  for (const spec of specs) for (const use of spec.tags) if (use.name === name) uses.push({ spec, use });
  return uses.sort((a, b) => priorityOf(b.use) - priorityOf(a.use));
}

/** An invalid priority counts as 0, to keep the sort consistent. `checkSettings` reports it. */
function priorityOf({ attributes: { priority } }: TagUse): number {
  return typeof priority === 'number' && !Number.isNaN(priority) ? priority : 0;
}
