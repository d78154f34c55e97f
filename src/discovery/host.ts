import { pathToFileURL } from 'node:url';
import { createRequire, readFileSync } from '../definition/built-ins.js';

/** How a scan reads and imports TypeScript sources. A loader or a test runner's plugin puts one on `globalThis`. */
export interface Host {
  /** Each file's transformed text, or at least its record headers in quotes. It must not run the files. */
  transformed(files: readonly string[]): readonly string[] | Promise<readonly string[]>;
  /** The same for a scan, which reads only the headers. A host may offer it where whole texts are costly to hand over. */
  headers?(files: readonly string[]): readonly string[];
  /** Imports through the host's module system, where Node's `import()` would give second copies of the classes. */
  import?(file: string): object | Promise<object>;
}

/** The part of ts-node's service that a scan uses. */
interface TsNode {
  compile(code: string, file: string): string;
  ignored(file: string): boolean;
}

/** ts-node runs the transformer if its compiler is ts-patch, but registers no host. This wraps its own service. */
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

/** ts-node hooks into `require`, which fails in a package of ES modules. `import` is the fallback there. */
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
