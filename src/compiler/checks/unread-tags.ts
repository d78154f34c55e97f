import { nearest } from '../../base/nearest.js';
import type { Check } from './check.js';

/** A tag that nobody reads is harmless, unless it is a typo of one that somebody does. */
export const checkUnreadTags: Check = ({ build }, report) => {
  if (build.readTags.size === 0) return;
  const matches = new Map<string, string | undefined>();
  for (const spec of build.registry.specs.values()) {
    for (const { name, origin } of spec.tags) {
      if (typeof name !== 'string' || build.readTags.has(name)) continue;
      if (!matches.has(name)) matches.set(name, nearest(name, build.readTags));
      const match = matches.get(name);
      if (match)
        report.warn('tag-unread', `Nothing reads the tag "${name}" on ${spec.name}. Did you mean "${match}"?`, origin);
    }
  }
};
