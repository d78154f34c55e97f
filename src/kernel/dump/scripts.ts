import { Session } from 'node:inspector';
import { isBuiltin } from 'node:module';
import { isAbsolute } from 'node:path';
import { fileURLToPath } from 'node:url';

const PROBE = 'tenon-di.probe';

/** The file or built-in module at a script's URL. Undefined if it has a query: its path would import a second copy. */
function moduleAt(url: string): string | undefined {
  if (url.startsWith('file:')) return /[?#]/.test(url) ? undefined : fileURLToPath(url);
  return url.startsWith('node:') || isAbsolute(url) ? url : undefined;
}

/** Asks V8's inspector which modules are loaded, and in which of them a function was declared. */
export class LoadedScripts {
  /** The files that were loaded when this was made, sorted. */
  readonly files: readonly string[];
  /** The built-in modules that were loaded then, sorted. */
  readonly builtIns: readonly string[];
  readonly #session = new Session();
  readonly #modules = new Map<string, string>();

  constructor() {
    this.#session.connect();
    this.#session.on('Debugger.scriptParsed', ({ params }) => {
      const module = moduleAt(params.url);
      if (module) this.#modules.set(params.scriptId, module);
    });
    // A session in the same thread answers at once. Enabling the debugger replays every script.
    this.#session.post('Debugger.enable');
    this.#session.post('Debugger.disable');
    const modules = [...new Set(this.#modules.values())].sort();
    this.files = modules.filter(isAbsolute);
    this.builtIns = modules.filter((module) => isBuiltin(module) && !module.startsWith('node:_'));
  }

  /** The module that holds the function's text. */
  moduleOf(target: unknown): string | undefined {
    // Pass the target on `Session`: the inspector evaluates in the main context, and test runners use another global.
    const holder = Session as unknown as Record<symbol, unknown>;
    holder[Symbol.for(PROBE)] = target;
    let scriptId: string | undefined;
    const expression = `process.getBuiltinModule('node:inspector').Session[Symbol.for('${PROBE}')]`;
    this.#session.post('Runtime.evaluate', { expression }, (_error, evaluated) => {
      const objectId = evaluated?.result.objectId;
      if (!objectId) return;
      this.#session.post('Runtime.getProperties', { objectId, ownProperties: true }, (_failure, properties) => {
        const location = properties?.internalProperties?.find(({ name }) => name === '[[FunctionLocation]]');
        scriptId = (location?.value?.value as { scriptId?: string } | undefined)?.scriptId;
      });
    });
    delete holder[Symbol.for(PROBE)];
    return scriptId === undefined ? undefined : this.#modules.get(scriptId);
  }

  close(): void {
    this.#session.disconnect();
  }
}
