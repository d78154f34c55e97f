import type { BuiltInPass } from '../compilation.js';
import { collectPending } from '../wiring/recipes.js';

/** Fills the arrays, maps and locators that ask for a tag. */
export const collectTags: BuiltInPass = {
  name: 'collect-tags',
  phase: 'optimization',
  run({ wiring }) {
    collectPending(wiring!);
    return [];
  },
};
