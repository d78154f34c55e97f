import type ts from 'typescript';
import { isDeclarations } from '../../src/base/module-paths.js';
import type { Compiler } from './compiler.js';
import { memo } from './memo.js';
import type { Packages } from './packages.js';
import { joinPath, parentOf } from './paths.js';
import { hasModifier, nameOf } from './syntax.js';

/** A top-level declaration of a file. Without `name`, the whole module, as in `export * as ns`. */
interface Binding {
  readonly file: string;
  readonly name?: string;
}

interface ModuleSyntax {
  readonly declared: Set<string>;
  /** Local names by exported name. `export =` is under the empty name. */
  readonly exported: Map<string, string>;
  /** Imports by local name. A re-export of `A` is stored as an import named `*A`, which no identifier can be. */
  readonly imported: Map<string, { readonly from: ts.Expression; readonly name?: string }>;
  /** The members of `namespace N { export { A } }`, which is how a bundler writes `export * as N`. */
  readonly gathered: Map<string, [exported: string, local: string][]>;
  readonly stars: ts.Expression[];
}

/**
 * What files export, read from syntax alone. The checker knows only the files that the program happens to import, and a
 * key must not depend on which entry of a library those are.
 */
export class Exports {
  constructor(
    private readonly compiler: Compiler,
    private readonly packages: Packages,
  ) {}

  /** The dotted names under which `entry` exports a top-level declaration. An empty one means `export =`. */
  namesIn(entry: string, file: string, local: string): readonly string[] {
    return this.#index(entry).get(`${local} ${file}`) ?? [];
  }

  declares(file: string, name: string): boolean {
    return this.#syntaxOf(file).declared.has(name);
  }

  readonly #index = memo((entry: string) => {
    const index = new Map<string, string[]>();
    const add = (binding: Binding | undefined, path: string, enclosing: readonly string[]): void => {
      if (!binding) return;
      const { file, name } = binding;
      const id = `${name ?? ''} ${file}`;
      if (enclosing.includes(id)) return;
      index.set(id, [...(index.get(id) ?? []), path]);
      const members =
        name === undefined
          ? this.#exportsOf(file)
          : (this.#syntaxOf(file).gathered.get(name) ?? []).map(
              ([as, local]) => [as, this.#follow(file, local)] as const,
            );
      for (const [member, target] of members) add(target, [path, member].filter(Boolean).join('.'), [...enclosing, id]);
    };
    add({ file: entry }, '', []);
    return index;
  });

  readonly #exportsOf = memo((file: string): Map<string, Binding | undefined> => {
    const owners = new Map<string, string>();
    const seen = new Set([file]);
    for (const module of seen) {
      const { exported, stars } = this.#syntaxOf(module);
      for (const name of exported.keys()) {
        if (!owners.has(name) && (module === file || name !== 'default')) owners.set(name, module);
      }
      for (const star of stars) seen.add(this.#resolve(module, star) ?? file);
    }
    return new Map([...owners].map(([name, owner]) => [name, this.#exported(owner, name, new Set())]));
  });

  #exported(file: string, name: string, seen: Set<string>): Binding | undefined {
    if (seen.has(`${name} ${file}`)) return undefined;
    seen.add(`${name} ${file}`);
    const { exported, stars } = this.#syntaxOf(file);
    const local = exported.get(name);
    if (local !== undefined) return this.#follow(file, local, seen);
    for (const star of stars) {
      const source = this.#resolve(file, star);
      const found = source && this.#exported(source, name, seen);
      if (found) return found;
    }
    return undefined;
  }

  #follow(file: string, local: string, seen = new Set<string>()): Binding | undefined {
    const imported = this.#syntaxOf(file).imported.get(local);
    if (!imported) return { file, name: local };
    const source = this.#resolve(file, imported.from);
    if (source === undefined) return undefined;
    return imported.name === undefined ? { file: source } : this.#exported(source, imported.name, seen);
  }

  readonly #resolved = new Map<ts.Node, string | undefined>();

  /** Resolves a specifier within its own package only, since a type is named by the package that declares it. */
  #resolve(file: string, specifier: ts.Expression): string | undefined {
    if (this.#resolved.has(specifier)) return this.#resolved.get(specifier);
    const { text } = specifier as ts.StringLiteral;
    const found = /^\.\.?(\/|$)/.test(text)
      ? this.packages.resolve(joinPath(parentOf(file)!, text), isDeclarations(file))
      : this.compiler.declarationsAt(specifier).find(this.compiler.syntax.isSourceFile)?.fileName;
    const own = found !== undefined && this.packages.of(found) === this.packages.of(file) ? found : undefined;
    this.#resolved.set(specifier, own);
    return own;
  }

  readonly #syntaxOf = memo((file: string): ModuleSyntax => {
    this.packages.inputs.files.add(file);
    const is = this.compiler.syntax;
    const { ExportKeyword, DefaultKeyword } = is.SyntaxKind;
    const module: ModuleSyntax = {
      declared: new Set(),
      exported: new Map(),
      imported: new Map(),
      gathered: new Map(),
      stars: [],
    };
    const { declared, exported, imported, gathered, stars } = module;
    const original = (element: ts.ImportSpecifier | ts.ExportSpecifier): string =>
      (element.propertyName ?? element.name).text;
    const reexport = (as: string, from: ts.Expression, name?: string): void => {
      exported.set(as, `*${as}`);
      imported.set(`*${as}`, { from, name });
    };

    for (const statement of this.compiler.parse(file)?.statements ?? []) {
      if (is.isImportDeclaration(statement)) {
        const { importClause: clause, moduleSpecifier: from } = statement;
        const bindings = clause?.namedBindings;
        if (clause?.name) imported.set(clause.name.text, { from, name: 'default' });
        if (bindings && is.isNamespaceImport(bindings)) imported.set(bindings.name.text, { from });
        else for (const each of bindings?.elements ?? []) imported.set(each.name.text, { from, name: original(each) });
      } else if (is.isExportDeclaration(statement)) {
        const { exportClause: clause, moduleSpecifier: from } = statement;
        if (!clause) stars.push(from!);
        else if (is.isNamespaceExport(clause)) reexport(clause.name.text, from!);
        else if (from) for (const each of clause.elements) reexport(each.name.text, from, original(each));
        else for (const each of clause.elements) exported.set(each.name.text, original(each));
      } else if (is.isExportAssignment(statement)) {
        const { expression, isExportEquals } = statement;
        exported.set(isExportEquals ? '' : 'default', is.isIdentifier(expression) ? expression.text : 'default');
      } else {
        for (const each of is.isVariableStatement(statement) ? statement.declarationList.declarations : [statement]) {
          const name = nameOf(each) ?? 'default';
          declared.add(name);
          if (!hasModifier(statement, ExportKeyword)) continue;
          if (hasModifier(statement, DefaultKeyword)) exported.set('default', name);
          else if (name !== 'default') exported.set(name, name);
        }
      }
      if (is.isModuleDeclaration(statement) && statement.body && is.isModuleBlock(statement.body)) {
        const clauses = [...statement.body.statements].filter(is.isExportDeclaration).map((each) => each.exportClause);
        const elements = clauses.flatMap((clause) => (clause && is.isNamedExports(clause) ? [...clause.elements] : []));
        const members = elements.map((each): [string, string] => [each.name.text, original(each)]);
        gathered.set(statement.name.text, members);
      }
    }
    return module;
  });
}
