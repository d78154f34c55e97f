// The classes that a project's sources declare, read from their transformed text, so that no file has to run.
import { readFileSync } from 'node:fs';
import { dirname, resolve, sep } from 'node:path';
import { parseExpressionAt, type ArrayExpression, type Literal } from 'acorn';
import { openRecord, type ClassRecord } from '../../annotations/class-record.js';
import type { StoredRecord } from '../../annotations/record-format.js';
import { withoutEnding } from '../../base/module-paths.js';
import { currentHost } from '../../discovery/host.js';

/** The three texts that a record starts with. */
const RECORD = /(?<=return \[\s*)(?=["']tenon\/\d+ )(?:(["'])(?:\\.|(?!\1).)*\1(?:,\s*)?){3}/g;
const IMPORT = /^(?:import|export)\b[^'"`;()]*?(?:from)?\s*["']([^"']+)["']/gm;
/** What marks a module that starts a container or builds one. */
const USES_CONTAINER = /\b(?:create|shared)Container\b|["']tenon-di\/(?:kernel|config|testing)["']/;

const moduleOf = (path: string): string => withoutEnding(path).replace(/[\\/]index$/, '');

export class SourceClasses {
  readonly #codes = new Map<string, Promise<string>>();

  constructor(private readonly files: readonly string[]) {}

  async *records(): AsyncGenerator<readonly [file: string, record: ClassRecord]> {
    for (const file of this.files) {
      for (const [texts] of (await this.#codeOf(file)).matchAll(RECORD)) {
        const { elements } = parseExpressionAt(`[${texts}]`, 0, { ecmaVersion: 'latest' }) as ArrayExpression;
        yield [file, openRecord(elements.map((text) => (text as Literal).value) as unknown as StoredRecord)];
      }
    }
  }

  /** A dump must not import a module that imports a dump, which would be a cycle, or the kernel, which it replaces. */
  async canBeImported(file: string): Promise<boolean> {
    const reached = new Set([file]);
    for (const each of reached) {
      const code = (await this.#codeOf(each)) || readFileSync(each, 'utf8');
      if (USES_CONTAINER.test(code)) return false;
      for (const [, specifier] of code.matchAll(IMPORT))
        for (const imported of this.#filesFor(specifier!, each)) reached.add(imported);
    }
    return true;
  }

  /** The files that an import may mean. An alias such as `@/lib/db` matches any file whose path ends in `lib/db`. */
  #filesFor(specifier: string, importer: string): string[] {
    const end = moduleOf(
      specifier.startsWith('.')
        ? resolve(dirname(importer), specifier)
        : sep + specifier.replace(/^[@~#]\/?/, '').replaceAll('/', sep),
    );
    return this.files.filter((file) => moduleOf(file).endsWith(end));
  }

  /** The transformed text. Empty if the file has no class, or does not compile and so is no part of the wiring. */
  #codeOf(file: string): Promise<string> {
    const read = async (): Promise<string> =>
      /\bclass\b/.test(readFileSync(file, 'utf8')) ? ((await currentHost()?.transformed([file]))?.[0] ?? '') : '';
    const code = this.#codes.get(file) ?? read().catch(() => '');
    this.#codes.set(file, code);
    return code;
  }
}
