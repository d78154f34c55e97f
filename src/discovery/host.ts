import { pathToFileURL } from 'node:url';
import { createRequire, readFileSync } from '../definition/built-ins.js';

/** How discovery reaches TypeScript sources under a loader or a test runner. Such a host puts one on `globalThis`. */
export interface Host {
  /** Each file as the transformer leaves it, or at least its records' headers, quoted. It must not run them. */
  transformed(files: readonly string[]): readonly string[] | Promise<readonly string[]>;
  /** Imports a file as the application's own modules do, where Node's `import()` would give other class objects. */
  import?(file: string): object | Promise<object>;
}

/** The part of ts-node's service that a scan uses. */
interface TsNode {
  compile(code: string, file: string): string;
  ignored(file: string): boolean;
}

/** ts-node knows nothing of Tenon, but runs the transformer when its compiler is ts-patch's, and leaves its service on `process`. */
function tsNodeHost(): Host | undefined {
  const service = (globalThis.process as unknown as Record<symbol, TsNode | undefined> | undefined)?.[
    Symbol.for('ts-node.register.instance')
  ];
  const transformed = (file: string): string => {
    const text = readFileSync(file, 'utf8');
    return /\bclass\b/.test(text) && !service!.ignored(file) ? service!.compile(text, file) : text;
  };
  return service && { transformed: (files) => files.map(transformed), import: requireOrImport };
}

/** ts-node hooks into `require`, which refuses a source in a package of ES modules. */
function requireOrImport(file: string): object | Promise<object> {
  try {
    const exported: unknown = createRequire(file)(file);
    return Object(exported) as object;
  } catch (error) {
    if (!String((error as { code?: unknown }).code).startsWith('ERR_REQUIRE_')) throw error;
    return import(/* webpackIgnore: true */ /* @vite-ignore */ pathToFileURL(file).href) as Promise<object>;
  }
}

export const currentHost = (): Host | undefined =>
  (globalThis as Record<symbol, Host | undefined>)[Symbol.for('tenon-di.host')] ?? tsNodeHost();
