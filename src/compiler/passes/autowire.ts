import { isTemplate, needsTypeArguments } from '../../definition/templates.js';
import type { Compilation } from '../compilation.js';
import { wirePending } from '../wiring/recipes.js';
import { Wiring } from '../wiring/wiring.js';

/** Gives every definition a node, and every parameter its value. */
export function autowire(compilation: Compilation): void {
  const wiring = (compilation.wiring = new Wiring(compilation));
  const { decorations } = wiring;
  const specs = wiring.definitions.index.ordered.filter(
    (spec) => !decorations.isDropped(spec) && !decorations.isOnlyCopied(spec),
  );
  const templates = specs.filter(isTemplate);
  for (const spec of specs) if (templates.length === 0 || !isTemplate(spec)) wiring.nodeOf({ spec });
  wirePending(wiring);
  // A generic service that nobody asked for by its type arguments can still be fetched by its class or its tags.
  for (const spec of templates) if (!wiring.instances.has(spec) && !needsTypeArguments(spec)) wiring.nodeOf({ spec });
  wirePending(wiring);
}
