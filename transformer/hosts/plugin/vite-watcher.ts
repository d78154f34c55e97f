import { existsSync, readFileSync } from 'node:fs';
import { normalize } from 'node:path';
import type { EnvironmentModuleNode, ViteDevServer } from 'vite';
import { scannedHeadersIn } from '../../../src/annotations/record-format.js';
import { isInstalled, isSource, mayAffectWiring } from '../../../src/base/module-paths.js';
import { pathInside, slashed } from '../../read/paths.js';
import type { Transformed } from '../project/index.js';
import type { Session } from './session.js';
import { HEADERS_MODULE } from './vite-host.js';

const outcomeOf = ({ code, diagnostics }: Transformed): string => code + diagnostics.map((it) => it.message).join();

/**
 * Vite's module graph lacks two kinds of edge: to the files whose types a record was read from, and to those that a
 * scan found. When such a file changes, this reports its dependents as changed too, so that Vite and Vitest reload
 * them.
 */
export class ViteWatcher {
  /** The modules that may build a container. */
  readonly kernels = new Set<string>();
  readonly scanned = new Set<string>();
  readonly #compiled = new Map<string, { readonly outcome: string; readonly dependencies: ReadonlySet<string> }>();
  readonly #outside = new Set<string>();
  readonly #yaml = new Map<string, string>();
  readonly #session: Session;
  readonly #server: ViteDevServer;
  #isReporting = false;

  constructor(session: Session, server: ViteDevServer) {
    this.#session = session;
    this.#server = server;
    // This must run before Vite's own listeners, which may request a module at once.
    for (const event of ['change', 'add', 'unlink'] as const) {
      server.watcher.prependListener(event, (file: string) => this.#changed(slashed(file), event));
    }
  }

  note(file: string, result: Transformed): void {
    const dependencies = new Set(result.dependencies());
    this.#compiled.set(file, { outcome: outcomeOf(result), dependencies });
    for (const each of dependencies) {
      if (this.#outside.has(each) || isInstalled(each) || pathInside(this.#server.config.root, each)) continue;
      this.#outside.add(each);
      if (existsSync(each)) this.#server.watcher.add(each);
    }
  }

  #changed(file: string, event: 'change' | 'add' | 'unlink'): void {
    if (this.#isReporting || !mayAffectWiring(file)) return;
    this.#session.refresh();
    // Vite 5 has no environments, and keeps its one module graph on the server.
    const holders = this.#server.environments ?? [this.#server];
    const graphs = Object.values(holders).map(({ moduleGraph }) => moduleGraph);
    for (const graph of graphs) {
      for (const [id, module] of graph.idToModuleMap) if (id.includes(HEADERS_MODULE)) graph.invalidateModule(module);
    }

    const stale = [...this.#compiled]
      .filter(([each, { dependencies }]) => each !== file && (event === 'add' || dependencies.has(file)))
      .flatMap(([each, { outcome }]) => (this.#compilesTheSame(each, outcome) ? [] : each));
    const modules = [file, ...stale].flatMap((each) =>
      graphs.flatMap((graph) => [...(graph.getModulesByFile(each) ?? [])]),
    );
    // A test may write files itself, so only those that can change a container start another run.
    const isInput = (): boolean => this.#declaresService(file) || (event === 'change' && this.#isEditedYaml(file));
    if (this.scanned.has(file) || this.#reachScanned(modules) || isInput()) stale.push(...this.kernels);

    this.#isReporting = true;
    try {
      for (const each of new Set(stale)) {
        if (each !== file && existsSync(each)) this.#server.watcher.emit('change', normalize(each));
      }
    } finally {
      this.#isReporting = false;
    }
  }

  #declaresService(file: string): boolean {
    if (this.scanned.size === 0 || !isSource(file)) return false;
    try {
      return scannedHeadersIn(this.#session.sources.scanned(file, 'esm')).length > 0;
    } catch {
      // The file was deleted meanwhile.
      return false;
    }
  }

  #isEditedYaml(file: string): boolean {
    if (!/\.ya?ml$/i.test(file) || !existsSync(file)) return false;
    const [before, now] = [this.#yaml.get(file), readFileSync(file, 'utf8')];
    this.#yaml.set(file, now);
    return now !== before;
  }

  #compilesTheSame(file: string, outcome: string): boolean {
    try {
      this.note(file, this.#session.sources.attempt(file, 'esm'));
      return this.#compiled.get(file)!.outcome === outcome;
    } catch {
      // The file is gone or the set-up is broken. The next request for it says so.
      this.#compiled.delete(file);
      return false;
    }
  }

  #reachScanned(modules: readonly EnvironmentModuleNode[]): boolean {
    const reached = new Set(modules);
    for (const { importers } of reached) for (const each of importers) reached.add(each);
    return [...reached].some(({ file }) => file !== null && this.scanned.has(file));
  }
}
