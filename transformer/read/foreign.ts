import { isBuiltin } from 'node:module';
import type ts from 'typescript';
import type { ForeignClass } from '../../src/annotations/record-format.js';
import { isDeclarations, outputNameOf } from '../../src/base/module-paths.js';
import type { Compiler } from './compiler.js';
import type { Declared } from './model.js';
import type { Names } from './names.js';
import type { Packages } from './packages.js';
import { parentOf, relativePath } from './paths.js';
import { lastName } from './syntax.js';

/** Finds where a class from a declaration file can be imported, so that the container can tie it to its key. */
export class ForeignClasses {
  constructor(
    private readonly compiler: Compiler,
    private readonly names: Names,
    private readonly packages: Packages,
  ) {}

  /** The declaration of a class that is known only from a declaration file, and so may have no record. */
  declarationOf(declarations: readonly ts.Node[]): ts.Node | undefined {
    const is = this.compiler.syntax;
    const declared = declarations.find(is.isClassDeclaration) ?? declarations.find(is.isInterfaceDeclaration);
    if (!declared?.getSourceFile().isDeclarationFile) return undefined;
    if (is.isClassDeclaration(declared)) return declared;
    // The standard library declares a class as an interface and a variable of the same name.
    const { name } = declared as ts.InterfaceDeclaration;
    return this.compiler.declarationsAt(name).some(is.isVariableDeclaration) ? declared : undefined;
  }

  locate({ declarations }: Declared, from: ts.SourceFile): ForeignClass | undefined {
    const declaration = this.declarationOf(declarations);
    if (!declaration) return undefined;
    const place = this.names.placeOf(declaration);
    if (place.scope === 'local') return undefined;
    if (place.scope === 'global') return ['', ...place.path];
    if (place.scope === 'ambient') {
      const specifier = isBuiltin(place.module) ? place.module.replace(/^(node:)?/, 'node:') : place.module;
      return [specifier, ...(place.path.length > 0 ? place.path : ['default'])];
    }
    const { fileName } = declaration.getSourceFile();
    const [top = '', ...inner] = place.path;
    if (this.packages.of(fileName) === this.packages.of(from.fileName)) {
      const path = relativePath(parentOf(from.fileName)!, isDeclarations(fileName) ? outputNameOf(fileName) : fileName);
      const [name] = this.names.exportedAs(fileName, top);
      return name === undefined ? undefined : [path.replace(/^(?!\.\.\/)/, './'), name || 'default', ...inner];
    }
    const imported = this.#imported(declaration, from);
    if (imported) return imported;
    const offered = this.names.publicName(fileName, top);
    return offered && [offered.specifier, ...(offered.name || 'default').split('.'), ...inner];
  }

  /** Prefers the file's own import, since the declaring package may be an indirect dependency that it cannot import. */
  #imported(declaration: ts.Node, from: ts.SourceFile): ForeignClass | undefined {
    const is = this.compiler.syntax;
    for (const statement of from.statements) {
      if (!is.isImportDeclaration(statement)) continue;
      const { text } = statement.moduleSpecifier as ts.StringLiteral;
      const bindings = statement.importClause?.namedBindings;
      if (text.startsWith('.') || !bindings || !is.isNamedImports(bindings)) continue;
      for (const { name, propertyName = name } of bindings.elements) {
        if (!this.compiler.declarationsAt(lastName(is, name)!).includes(declaration)) continue;
        const [module] = this.compiler.declarationsAt(statement.moduleSpecifier);
        // A bare specifier that leads to a source file goes through `paths`, which do not apply at run time.
        if (module?.getSourceFile().isDeclarationFile) return [text, propertyName.text];
      }
    }
    return undefined;
  }
}
