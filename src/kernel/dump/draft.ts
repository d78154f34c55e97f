import { lineageOf } from '../../annotations/class-record.js';
import type { Class } from '../../base/key.js';
import type { CheckedGraph } from '../../compiler/compile.js';
import type { DumpLinker } from './dump-linker.js';
import type { ExportFinder, ExportSite } from './finder.js';
import type { RenderOptions } from './render.js';

/** The state of a dump after its container is generated, while its imports and exports are being written. */
export interface Draft {
  readonly checked: CheckedGraph;
  readonly file: string;
  readonly options: RenderOptions;
  readonly linker: DumpLinker;
  readonly finder: ExportFinder;
  /** Where each imported value comes from. */
  readonly exportSites: Map<unknown, ExportSite>;
}

/** An expression for each function that the dump imports, and for each class that one of those extends. */
export function functionsInReach({ linker }: Draft): Map<Class, string> {
  const reached = new Map<Class, string>();
  for (const [value, { name }] of linker.imports) if (typeof value === 'function') reached.set(value as Class, name);
  for (const [target, name] of [...reached]) {
    lineageOf(target).forEach((base, steps) => {
      if (!reached.has(base)) reached.set(base, 'Object.getPrototypeOf('.repeat(steps) + name + ')'.repeat(steps));
    });
  }
  return reached;
}
