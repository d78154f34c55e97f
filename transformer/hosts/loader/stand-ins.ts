// Commands load the application in Node, but its services may import what only a bundler or another runtime can load,
// such as `cloudflare:workers`. No service is constructed, so such an import gets a stand-in that throws when used.
import { existsSync, readFileSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { resolve as resolveAsNode } from 'import-meta-resolve';
import { isModule, isSource } from '../../../src/base/module-paths.js';
import { isPath } from '../sources/resolve.js';

/** An environment variable, since the module hooks may run in a thread of their own. */
const SWITCH = 'TENON_STAND_INS';

/** Call it before the loader starts. */
export function allowStandIns(): void {
  process.env[SWITCH] = '1';
}

const FOR_OTHER_HOSTS = [
  // `cloudflare:workers`, `bun:sqlite`, `jsr:@std/path`, `virtual:routes`. A single letter is a Windows drive.
  /^(?!(node|file|data):)[a-z][a-z\d+-]+:/,
  /^((server|client)-only|bun)$/,
  /\?(raw|url|inline|worker|sharedworker|init|react)\b/,
  // Assets. The slash is required, since a package's name may have such an ending, as `normalize.css` does.
  /\/.*\.(css|s[ac]ss|less|styl|svg|png|jpe?g|gif|webp|avif|ico|woff2?|ttf|mp[34]|webm|wasm|html|txt|sql|mdx?|graphql|gql|vue|svelte)$/,
];

const IMPORT = /\b(?:import|export)\s+([\w$\s,{}*]+?)\s*from\s*(['"])(.+?)\2/g;

/** The names that `importer` imports from a module. Undefined for `import *`, whose names cannot be listed. */
function importedNames(specifier: string, importer: string): Set<string> | undefined {
  const code = readFileSync(importer, 'utf8').replace(/^\s*\/\/.*/gm, '');
  const clauses = [...code.matchAll(IMPORT)].flatMap(([, clause, , from]) => (from === specifier ? clause! : []));
  if (clauses.some((clause) => clause.includes('*') && !clause.startsWith('type '))) return undefined;
  const listed = clauses.flatMap((clause) => /\{(.*)\}/s.exec(clause)?.[1]!.split(',') ?? []);
  return new Set(['default', ...listed.flatMap((item) => /^\s*(?:type\s+)?([\w$]+)/.exec(item)?.[1] ?? [])]);
}

/** Each export can be extended and passed on. Any other use throws, so that no made-up value shapes the wiring. */
function moduleOf(specifier: string, names: ReadonlySet<string>): string {
  const message = `is not available while Tenon reads the wiring in Node. Use it only inside a constructor or a method.`;
  const code = `
    const standIn = (name) => {
      const refuse = () => { throw new Error(name + ${JSON.stringify(` from "${specifier}" ${message}`)}); };
      const target = function () {};
      const isOwnRead = (key, receiver) => receiver === proxy && !['prototype', 'name', 'then'].includes(key);
      const get = (_, key, receiver) => (isOwnRead(key, receiver) ? refuse() : target[key]);
      const proxy = new Proxy(target, { get, apply: refuse, construct: refuse });
      return proxy;
    };
    ${[...names].map((name, index) => `const $${index} = standIn("${name}"); export { $${index} as ${name} };`).join('\n')}`;
  return `data:text/javascript,${encodeURIComponent(code)}`;
}

/** A bundler finds `next/headers`, where Node wants `next/headers.js`. */
function withEnding(specifier: string, importer: string): string | undefined {
  if (isPath(specifier) || isBuiltin(specifier) || !/^(@[^/]+\/)?[\w.-]+\/.*(?<!\.\w+)$/.test(specifier))
    return undefined;
  try {
    if (existsSync(fileURLToPath(resolveAsNode(specifier, pathToFileURL(importer).href)))) return undefined;
    return pathToFileURL(createRequire(importer).resolve(specifier)).href;
  } catch {
    // Node reports it.
    return undefined;
  }
}

/** What a command loads in place of an import that Node would fail on. `resolved` is the loader's own answer. */
export function standInFor(specifier: string, importer: string | undefined, resolved: string): string | undefined {
  if (!process.env[SWITCH] || !importer || !isSource(importer)) return undefined;
  // `./schema.sql` may mean `schema.sql.ts`.
  if (resolved.startsWith('file:') && isModule(resolved)) return undefined;
  if (!FOR_OTHER_HOSTS.some((pattern) => pattern.test(specifier))) return withEnding(specifier, importer);
  const names = importedNames(specifier, importer);
  return names && moduleOf(specifier, names);
}
