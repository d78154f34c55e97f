import { maySearch, nearest } from '../../base/nearest.js';
import type { Check } from './check.js';

/** A tag that nobody reads is harmless, unless it is a typo of one that somebody does. */
export const checkUnreadTags: Check = ({ definitions, graph }, report) => {
  const read = new Set([...definitions.readTags, ...graph.readTags]);
  if (read.size === 0) return;
  const matches = new Map<string, string | undefined>();
  for (const spec of definitions.specs.values()) {
    for (const { name, origin } of spec.tags) {
      if (typeof name !== 'string' || read.has(name)) continue;
      if (!matches.has(name)) matches.set(name, nearest(name, maySearch(read, read.size) ? read : []));
      const match = matches.get(name);
      if (match)
        report.warn('tag-unread', `Nothing reads the tag "${name}" on ${spec.name}. Did you mean "${match}"?`, origin);
    }
  }
};
