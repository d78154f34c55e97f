import { existsSync } from 'node:fs';
import type ts from 'typescript';
import type { Compiler, Syntax } from '../../read/compiler.js';
import { memo } from '../../read/memo.js';
import type { EditCandidates } from '../../read/edit-candidates.js';
import { lastName, modifiersOf, walk } from '../../read/syntax.js';
import { specifiersIn } from '../visibility.js';
import type { Api, Handle, NativeChecker, NativeSymbol, NativeType, Pending, Program } from './api.js';

/** A batch is spread into arguments, so it must stay well below the JavaScript engine's limit on those. */
const BATCH_SIZE = 10_000;

export function inBatches<Item, Result>(api: Api, items: Item[], callFor: (item: Item) => Pending<Result>): Result[] {
  const calls = items.map(callFor);
  const results: Result[] = [];
  for (let at = 0; at < calls.length; at += BATCH_SIZE) results.push(...api.batch(...calls.slice(at, at + BATCH_SIZE)));
  return results;
}

const native = (type: ts.Type): NativeType => type as unknown as NativeType;

/** The reader's `Compiler` on TypeScript 7, whose checker runs in another process. */
export class NativeCompiler implements Compiler {
  readonly checker: NativeChecker;
  readonly #symbols = new Map<ts.Node, NativeSymbol | undefined>();
  readonly #targets = new Map<NativeSymbol, NativeSymbol>();
  readonly #outsideProgram = new Map<ts.SourceFile, { dispose(): void }>();

  constructor(
    readonly syntax: Syntax,
    private readonly api: Api,
    private readonly program: Program,
  ) {
    this.checker = program.getProject().checker;
  }

  /** Resolves the names that the reader will need for these files in two round trips, instead of one for each name. */
  prefetch(files: ReadonlyMap<ts.SourceFile, EditCandidates>): void {
    const is = this.syntax;
    const names: ts.Node[] = [];
    const add = (node: ts.Node | undefined): void => {
      const name = node && lastName(is, node);
      if (name) names.push(name);
    };
    const addTypes = (root: ts.Node | undefined): void =>
      root &&
      walk(root, (node) => {
        if (is.isTypeReferenceNode(node)) add(node.typeName);
        else if (is.isExpressionWithTypeArguments(node)) add(node.expression);
        return !is.isTypeLiteralNode(node) && !is.isFunctionTypeNode(node) && !is.isBlock(node);
      });
    const addDecorators = (node: ts.Node): boolean => {
      const decorators = [...modifiersOf(node)].filter(is.isDecorator);
      for (const { expression } of decorators)
        add(is.isCallExpression(expression) ? expression.expression : expression);
      return decorators.length > 0;
    };

    for (const [source, { classes, ids }] of files) {
      names.push(...specifiersIn(source).filter(({ text }) => text === 'tenon-di'));
      for (const statement of source.statements) {
        if (is.isInterfaceDeclaration(statement)) statement.heritageClauses?.forEach(addTypes);
        else if (is.isTypeAliasDeclaration(statement)) addTypes(statement.type);
      }
      for (const node of classes) {
        add(node.name);
        addDecorators(node);
        node.heritageClauses?.forEach(addTypes);
        for (const member of node.members) {
          if (!addDecorators(member) && !is.isConstructorDeclaration(member)) continue;
          const { parameters, type } = member as Partial<ts.MethodDeclaration>;
          for (const parameter of parameters ?? []) {
            addDecorators(parameter);
            addTypes(parameter.type);
          }
          if (parameters) addTypes(type);
        }
      }
      for (const call of ids) {
        add(call.expression);
        addTypes(call.typeArguments?.[0]);
      }
    }
    this.lookUp(names);
  }

  lookUp(all: readonly ts.Node[]): void {
    const names = all.filter((name) => !this.#symbols.has(name));
    if (names.length === 0) return;
    const symbols = this.checker.getSymbolAtLocation(names);
    names.forEach((name, index) => this.#symbols.set(name, symbols[index]));
    const isNewAlias = (symbol?: NativeSymbol): symbol is NativeSymbol =>
      symbol !== undefined && (symbol.flags & this.syntax.SymbolFlags.Alias) !== 0 && !this.#targets.has(symbol);
    const aliases = [...new Set(symbols.filter(isNewAlias))];
    const { getAliasedSymbol } = this.checker;
    const targets = inBatches(this.api, aliases, (alias) => getAliasedSymbol.gen(alias));
    aliases.forEach((alias, index) => this.#targets.set(alias, targets[index]!));
  }

  declarationsAt(name: ts.Node): readonly ts.Node[] {
    if (!this.#symbols.has(name) && !this.#outsideProgram.has(name.getSourceFile())) this.lookUp([name]);
    const symbol = this.#symbols.get(name);
    return symbol ? this.#resolve(this.#targets.get(symbol) ?? symbol) : [];
  }

  readonly #resolve = memo(({ declarations }: NativeSymbol) =>
    declarations.flatMap((handle) => handle.resolve() ?? []),
  );

  declarationsOf(symbol: ts.Symbol | undefined): readonly ts.Node[] {
    return symbol ? this.#resolve(symbol as unknown as NativeSymbol) : [];
  }

  staticTypeOf(node: ts.ClassLikeDeclaration): ts.Type {
    return this.checker.getTypeOfSymbol(this.checker.getSymbolOfDeclaration(node));
  }

  aliasOf(type: ts.Type): ReturnType<Compiler['aliasOf']> {
    const symbol = native(type).getAliasSymbol();
    return symbol && { symbol, args: native(type).getAliasTypeArguments() };
  }

  partsOf(type: ts.Type): readonly ts.Type[] {
    return native(type).getTypes();
  }

  tupleOf(type: ts.Type): ReturnType<Compiler['tupleOf']> {
    return native(type).getTarget();
  }

  isMapped(type: ts.Type): boolean {
    return native(type).isMappedType();
  }

  instanceKind(type: ts.Type): ReturnType<Compiler['instanceKind']> {
    if (native(type).isTypeReference()) return 'reference';
    return native(type).isClassOrInterface() ? 'plain' : undefined;
  }

  declarationOf(signature: ts.Signature): ts.SignatureDeclaration | undefined {
    return (signature.declaration as Handle | undefined)?.resolve() as ts.SignatureDeclaration | undefined;
  }

  parse(file: string): ts.SourceFile | undefined {
    const known = this.program.getSourceFile(file);
    if (known?.fileName === file) return known;
    if (!existsSync(file)) return undefined;
    const lease = this.api.createSourceFileFromFile(file);
    this.#outsideProgram.set(lease.sourceFile, lease);
    return lease.sourceFile;
  }

  close(): void {
    for (const lease of this.#outsideProgram.values()) lease.dispose();
  }
}
