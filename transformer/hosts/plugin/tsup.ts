import { relative } from 'node:path';
import { slashed } from '../../read/paths.js';

/** The part of an esbuild plugin's `build` that this needs. */
export interface EsbuildBuild {
  readonly initialOptions: { readonly plugins?: readonly { readonly name: string }[] };
  onEnd(action: (result: { metafile?: { inputs: Record<string, object> } }) => void): void;
}

/**
 * tsup has a watcher of its own, which builds again only for the inputs in esbuild's metafile. A file that holds only
 * types is not among them, though a record was read from it, so this lists such files there.
 */
export function addTsupInputs(build: EsbuildBuild, files: ReadonlySet<string>): void {
  const isTsup = build.initialOptions.plugins?.some(({ name }) => name === 'modify-options');
  if (!isTsup) return;
  build.onEnd(({ metafile }) => {
    if (!metafile) return;
    for (const file of files) metafile.inputs[slashed(relative('.', file))] ??= { bytes: 0, imports: [] };
  });
}
