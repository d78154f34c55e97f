// The declarations of one file, as positions in its text. It needs only a parser, so it works on unsaved text too.
import type ts from 'typescript';
import type { Syntax } from '../../../transformer/read/compiler.js';
import {
  heritageOf,
  isClass,
  lastName,
  modifiersOf,
  nameNodeOf,
  nameOf,
  walk,
} from '../../../transformer/read/syntax.js';

export type Span = readonly [start: number, end: number];

export interface DecoratorCall {
  readonly name: string;
  readonly span: Span;
  /** Undefined where it has no argument, and null where that is no object literal. */
  readonly options: { readonly span: Span; readonly fields: ReadonlyMap<string, Span> } | undefined | null;
}

export interface Declaration {
  readonly kind: 'class' | 'method' | 'receiver';
  readonly name: string;
  /** As `Signup.constructor.mailer`. It finds the declaration again after lines have moved. */
  readonly path: string;
  readonly nameSpan: Span;
  /** With its decorators. */
  readonly span: Span;
  readonly typeSpan: Span | undefined;
  readonly decorators: readonly DecoratorCall[];
  /** For a class: where `export` and `implements` would go. */
  readonly header?: {
    readonly start: number;
    readonly end: number;
    readonly hasImplements: boolean;
    readonly isTopLevel: boolean;
  };
}

export interface Outline {
  readonly declarations: readonly Declaration[];
  /** By the local name. */
  readonly imports: ReadonlyMap<
    string,
    { readonly from: string; readonly clause: string; readonly isTypeOnly: boolean }
  >;
  /** The names of the types that it declares, each with whether it is exported. */
  readonly types: ReadonlyMap<string, boolean>;
  /** Where a further import goes. */
  readonly importsEnd: number;
}

export function outlineOf(is: Syntax, source: ts.SourceFile): Outline {
  const spanOf = (node: ts.Node): Span => [node.getStart(source), node.end];
  const declarations: Declaration[] = [];

  function callOf({ expression }: ts.Decorator, span: Span): DecoratorCall[] {
    if (!is.isCallExpression(expression)) return [];
    const [first] = expression.arguments;
    const fields = (literal: ts.ObjectLiteralExpression): Map<string, Span> =>
      new Map([...literal.properties].map((each) => [nameOf(each) ?? '', spanOf(each)]));
    const options =
      first && (is.isObjectLiteralExpression(first) ? { span: spanOf(first), fields: fields(first) } : null);
    return [{ name: lastName(is, expression.expression)?.text ?? '', span, options }];
  }

  function add(kind: Declaration['kind'], node: ts.Node, owner: string, more: Partial<Declaration> = {}): string {
    const nameNode = (node as ts.BindingElement).propertyName ?? nameNodeOf(node) ?? node;
    const name = (nameNode as ts.Identifier).text ?? (kind === 'class' ? 'default' : '');
    const { type } = node as ts.ParameterDeclaration;
    const decorators = [...modifiersOf(node)].filter(is.isDecorator).flatMap((each) => callOf(each, spanOf(each)));
    const [start] = spanOf(nameNode);
    const nameSpan: Span = nameNode === node ? [start, start] : spanOf(nameNode);
    const path = owner + name;
    declarations.push({
      kind,
      name,
      path,
      nameSpan,
      span: spanOf(node),
      typeSpan: type && spanOf(type),
      decorators,
      ...more,
    });
    return `${path}.`;
  }

  function addParameter(parameter: ts.ParameterDeclaration, owner: string): void {
    const { name, type } = parameter;
    const path = add('receiver', parameter, owner);
    const fields = is.isObjectBindingPattern(name)
      ? name.elements
      : type && is.isTypeLiteralNode(type)
        ? type.members
        : [];
    for (const field of fields) add('receiver', field, path);
  }

  function addClass(node: ts.ClassLikeDeclaration): void {
    const lastDecorator = [...modifiersOf(node)].findLast(is.isDecorator);
    const from = lastDecorator?.end ?? node.getStart(source);
    const header = {
      start: from + source.text.slice(from).search(/\b(abstract|class)\b/),
      // The members begin right after the brace.
      end: source.text.slice(0, node.members.pos - 1).trimEnd().length,
      hasImplements: heritageOf(node, is.SyntaxKind.ImplementsKeyword).length > 0,
      isTopLevel: is.isSourceFile(node.parent),
    };
    const path = add('class', node, '', { header });
    for (const member of node.members) {
      if (is.isPropertyDeclaration(member) || is.isSetAccessorDeclaration(member)) add('receiver', member, path);
      else if (is.isConstructorDeclaration(member) || is.isMethodDeclaration(member)) {
        const owner = is.isMethodDeclaration(member) ? add('method', member, path) : `${path}constructor.`;
        for (const parameter of member.parameters) addParameter(parameter, owner);
      }
    }
  }

  walk(source, (node) => void (isClass(is, node) && addClass(node)));
  return { declarations, ...namesIn(is, source) };
}

function namesIn(is: Syntax, source: ts.SourceFile): Omit<Outline, 'declarations'> {
  const imports = new Map<string, { from: string; clause: string; isTypeOnly: boolean }>();
  const types = new Map<string, boolean>();
  const textOf = (node: ts.Node): string => source.text.slice(node.getStart(source), node.end);
  let importsEnd = /^#!.*/.exec(source.text)?.[0].length ?? 0;
  for (const statement of source.statements) {
    const name = nameOf(statement);
    if (name !== undefined) types.set(name, /^export\s+(?!default)/.test(textOf(statement).replace(/^(@.*\s+)+/, '')));
    if (!is.isImportDeclaration(statement)) continue;
    importsEnd = statement.end;
    const { text: from } = statement.moduleSpecifier as ts.StringLiteral;
    const { name: byDefault, namedBindings: bindings } = statement.importClause ?? {};
    const note = (local: string, clause: string, node: ts.Node): unknown =>
      imports.set(local, {
        from,
        clause,
        isTypeOnly: [statement, node].some((it) => /^(import\s+)?type\s+(?!from\b)/.test(textOf(it))),
      });
    if (byDefault) note(byDefault.text, byDefault.text, byDefault);
    if (bindings && is.isNamespaceImport(bindings)) note(bindings.name.text, textOf(bindings), bindings);
    else
      for (const each of bindings?.elements ?? [])
        note(each.name.text, `{ ${textOf(each).replace(/^type\s+/, '')} }`, each);
  }
  return { imports, types, importsEnd };
}
