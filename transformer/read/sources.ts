import type ts from 'typescript';
import type { TypeKey } from '../../src/types/key.js';
import type { Compiler } from './compiler.js';
import { compareText } from './memo.js';
import { chainOf, type Model } from './model.js';
import type { Names } from './names.js';

/**
 * Finds the variables and functions whose code gave a type its fields. To TypeScript, what two zod schemas of one shape
 * parse is one type. But each field leads back to the schema that declares it, which keeps the two apart.
 */
export class Sources {
  constructor(
    private readonly compiler: Compiler,
    private readonly names: Names,
  ) {}

  ofModel(model: Model): TypeKey[] | undefined {
    const { checker, syntax: is } = this.compiler;
    for (const each of chainOf(model)) {
      if (each.checked) return this.ofType(each.checked());
      const [declaration] = each.kind === 'alias' && each.args.length === 0 ? each.declarations : [];
      if (declaration && (is.isTypeAliasDeclaration(declaration) || is.isVariableDeclaration(declaration)))
        return this.ofType(checker.getTypeAtLocation(declaration.name));
    }
    return undefined;
  }

  ofType(type: ts.Type): TypeKey[] | undefined {
    const { compiler } = this;
    const { checker, syntax: is } = compiler;
    if (!(type.flags & is.TypeFlags.Object) || compiler.instanceKind(type)) return undefined;
    const properties = checker.getPropertiesOfType(type);
    const symbols = properties.length > 0 ? properties : [type.getSymbol()];
    const keys = symbols.flatMap((symbol) => {
      let value: ts.Node | undefined;
      for (let node = compiler.declarationsOf(symbol)[0]; node; node = node.parent) {
        if (is.isVariableDeclaration(node) || is.isFunctionDeclaration(node)) value = node;
      }
      return value && this.names.placeOf(value).scope !== 'local' ? this.names.keyOf(value) : [];
    });
    return keys.length > 0 ? [...new Set(keys)].sort(compareText) : undefined;
  }
}
