import { createHash } from 'node:crypto';
import { basename, dirname, join } from 'node:path';
import { declarationsNameOf, isSource } from '../../base/module-paths.js';
import { block, indent, isIdentifier, quote } from '../../codegen/literals.js';
import { Packages } from '../../definition/packages.js';
import { classKeysOf } from './class-keys.js';
import type { Draft } from './draft.js';
import { expectationRows } from './expectations.js';
import { helpersFor, typedIdsOf } from './ids.js';
import { relativeUrl } from './paths.js';

/** What a dump holds after its imports. */
export interface DumpExports {
  /** The names that the statements need from the runtime. */
  readonly runtime: readonly string[];
  /** Comments for the top of the file. */
  readonly pragmas: readonly string[];
  readonly statements: readonly string[];
  readonly declarations: readonly string[];
}

const CREATE = `/** Reads the variables and starts a new container. */
export declare function createContainer(options?: BootOptions): Promise<Container>;`;

const SHARED = `/** The one container of this process, started by the first call. A hot reload of a service replaces it. */
export declare function sharedContainer(options?: BootOptions): Promise<Container>;`;

/** Under `allowJs` and `declaration`, TypeScript must name an export's type, and can name only public ones. */
const TYPE = '/** @type {(options?: import("tenon-di").BootOptions) => Promise<import("tenon-di").Container>} */';

const list = (rows: readonly string[]): string => (rows.length === 0 ? '[]' : `[\n${indent(rows).join(',\n')},\n]`);

const fields = (lines: readonly string[]): string => (lines.length === 0 ? '{}' : block(lines));

/** A property name. `__proto__` is computed, because written plainly it would set the prototype. */
const field = (name: string): string =>
  name === '__proto__' ? '["__proto__"]' : isIdentifier(name) ? name : quote(name);

/** Zeroes the line numbers kept for errors about variables, so that moving a line does not count as a change. */
export const withoutLines = (code: string): string => code.replace(/(?<=location: \{ file: ".*", line: )\d+/g, '0');

function importsSources({ checked, exportSites, options }: Draft): boolean {
  const modules = [checked.settings.rootModule ?? '', ...[...exportSites.values()].map(({ module }) => module)];
  return modules.some((module) => isSource(module) && isSource(options.relocate?.(module) ?? module));
}

/** A name that is unique in the process, and stays the same when the project moves: the package and the path in it. */
function nameOf({ file }: Draft): string {
  const owner = new Packages().of(dirname(file));
  return owner ? owner.name + relativeUrl(join(owner.folder, 'package.json'), file).slice(1) : basename(file);
}

/** Sources may run without the transformer or with hot reloads, so a dump of them also lists each class's keys. */
async function exportsForSources(draft: Draft, create: string): Promise<DumpExports> {
  const { rows, foreign, unreachable, keys } = await classKeysOf(draft);
  const ids = typedIdsOf(draft, keys);
  const classKeys = block([
    `classes: ${list(rows)},`,
    ...(foreign.length > 0 ? [`foreign: ${list(foreign)},`] : []),
    ...(unreachable.length > 0 ? [`unreachable: ${quote(unreachable.join(', '))},`] : []),
  ]);
  const wiring = createHash('sha256').update(withoutLines(create)).digest('hex').slice(0, 16);
  return {
    runtime: ['shared', 'verified', 'withKeys'],
    // Deno does not look for a `.d.ts` beside a module.
    pragmas: [`// @ts-self-types=${quote(`./${basename(declarationsNameOf(draft.file))}`)}`],
    statements: [
      `export const ids = ${fields(ids.map(({ name, id }) => `${field(name)}: ${quote(id)},`))};`,
      `const classKeys = () => (${classKeys});`,
      `${TYPE}\nexport const createContainer = withKeys(classKeys, ${create});`,
      `${TYPE}\nexport const sharedContainer = /* @__PURE__ */ shared(${quote(nameOf(draft))}, "${wiring}", classKeys, createContainer);`,
    ],
    declarations: [
      `import type { BootOptions, Container${ids.length > 0 ? ', Id' : ''} } from "tenon-di";`,
      CREATE,
      SHARED,
      '/** The keys of the public services that no class stands for. */\n' +
        `export declare const ids: ${fields(ids.map(({ name, type }) => `readonly ${field(name)}: Id<${type}>;`))};`,
      // Without an export list, a declaration file exports its helpers too.
      [...helpersFor(ids), 'export {};'].join('\n'),
    ],
  };
}

/** Wraps the generated function, `code`, in all that a dump exports. It may add to the draft's imports. */
export async function exportsOfDump(draft: Draft, code: string): Promise<DumpExports> {
  const create = `verified(() => ${list(expectationRows(draft))}, ${code})`;
  if (importsSources(draft)) return exportsForSources(draft, create);
  return {
    runtime: ['verified'],
    pragmas: [],
    statements: [`${TYPE}\nexport const createContainer = ${create};`],
    declarations: ['import type { BootOptions, Container } from "tenon-di";', CREATE],
  };
}
