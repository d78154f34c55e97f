import { normalize } from 'node:path';
import type { ResolvedConfig, ViteDevServer } from 'vite';
import { slashed } from '../../read/paths.js';
import { NAME } from './bundlers.js';
import { applyOutcome, type RollupContext } from './dump-hooks.js';
import type { DumpOutcome } from './dump-protocol.js';
import { errorOf, type Dumps } from './dumps.js';
import { prependHooks } from './hooks.js';

/** Reports each run to a dev server's pages: a fault shows in the error overlay, and fixing it reloads them. */
function reporter(server: ViteDevServer): (outcome: DumpOutcome) => void {
  const faulty = new Set<string>();
  return ({ file, fault, wasWritten }) => {
    const hasRecovered = !fault && faulty.delete(file);
    if (!fault && !hasRecovered && !wasWritten) return;
    // Invalidate the dump, so that the next request gets the new text or the fault.
    for (const { moduleGraph } of Object.values(server.environments)) moduleGraph.onFileChange(slashed(file));
    if (hasRecovered) server.ws.send({ type: 'full-reload' });
    if (!fault) return;
    faulty.add(file);
    server.config.logger.error(fault.message, { timestamp: true });
    server.ws.send({ type: 'error', err: { ...errorOf(fault), message: fault.message, stack: '', plugin: NAME } });
  };
}

export function addToVite<Plugin extends object>(plugin: Plugin, dumps: Dumps): Plugin {
  let config: ResolvedConfig;
  /** A dev server needs no files to watch, since `onRun` tells it of changes. */
  const applyInVite = (context: RollupContext, outcome: DumpOutcome | undefined): void => {
    if (config.command === 'build') applyOutcome(context, outcome);
    else if (outcome?.fault) throw errorOf(outcome.fault);
  };

  return prependHooks(plugin, {
    configResolved(resolved: ResolvedConfig) {
      config = resolved;
      dumps.root = resolved.root;
    },
    configureServer(server: ViteDevServer) {
      if (config.server.watch !== null) dumps.onRun = reporter(server);
    },
    async buildStart(this: RollupContext) {
      const outcome = await dumps.refreshNamed();
      // A dev server starts all the same, and shows the fault.
      if (!dumps.onRun) applyInVite(this, outcome);
    },
    async load(this: RollupContext, id: string) {
      const outcome = await dumps.refresh(normalize(id));
      applyInVite(this, outcome);
      return outcome?.code;
    },
    /** A changed service must not reach a page before its dump does. Other files, such as components, do not wait. */
    async hotUpdate({ file }: { file: string }) {
      const affected = [...dumps.outcomes.values()].filter(({ modules }) => modules.includes(normalize(file)));
      const outcomes = await Promise.all(affected.map((outcome) => dumps.refresh(outcome.file)));
      // After a fault, send no update: it would clear the error overlay.
      return outcomes.some((outcome) => outcome?.fault) ? [] : undefined;
    },
    closeBundle() {
      if (!config.build.watch) dumps.close();
    },
    closeWatcher: () => dumps.close(),
  });
}
