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
  /** As its module exports it. */
  readonly name: string;
  readonly span: Span;
  /** Undefined where it has no argument, and null where that is no object literal. A spread has the empty name. */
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
  /** More than its type would have to change with it: it is a rest parameter, has a default, or has overloads. */
  readonly isTied?: boolean;
  readonly decorators: readonly DecoratorCall[];
  /** For a class: where `export` and `implements` would go. */
  readonly header?: {
    readonly start: number;
    readonly end: number;
    readonly hasImplements: boolean;
    readonly isTopLevel: boolean;
  };
}

export interface Import {
  readonly from: string;
  /** The name that the module exports. */
  readonly name: string;
  readonly clause: string;
  readonly isTypeOnly: boolean;
}

export interface Outline {
  readonly declarations: readonly Declaration[];
  /** By the local name. */
  readonly imports: ReadonlyMap<string, Import>;
  /** The names of the types that it declares, each with whether it is exported. */
  readonly types: ReadonlyMap<string, boolean>;
  /** Where a further import goes. */
  readonly importsEnd: number;
}

export function outlineOf(is: Syntax, source: ts.SourceFile): Outline {
  const spanOf = (node: ts.Node): Span => [node.getStart(source), node.end];
  const declarations: Declaration[] = [];
  const names = namesIn(is, source);

  function callOf({ expression }: ts.Decorator, span: Span): DecoratorCall[] {
    if (!is.isCallExpression(expression)) return [];
    const [first] = expression.arguments;
    const fields = (literal: ts.ObjectLiteralExpression): Map<string, Span> =>
      new Map([...literal.properties].map((each) => [nameOf(each) ?? '', spanOf(each)]));
    const options =
      first && (is.isObjectLiteralExpression(first) ? { span: spanOf(first), fields: fields(first) } : null);
    const local = lastName(is, expression.expression)?.text ?? '';
    const imported = is.isIdentifier(expression.expression) ? names.imports.get(local) : undefined;
    return [{ name: imported?.name ?? local, span, options }];
  }

  function add(kind: Declaration['kind'], node: ts.Node, owner: string, more: Partial<Declaration> = {}): string {
    const nameNode = (node as ts.BindingElement).propertyName ?? nameNodeOf(node) ?? node;
    const name = (nameNode as ts.Identifier).text ?? (kind === 'class' ? 'default' : '');
    const { type, initializer, dotDotDotToken } = node as ts.ParameterDeclaration;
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
      isTied: more.isTied || !!(initializer ?? dotDotDotToken),
    });
    return `${path}.`;
  }

  function addParameter(parameter: ts.ParameterDeclaration, owner: string, isOverloaded: boolean): void {
    const { name, type } = parameter;
    const path = add('receiver', parameter, owner, { isTied: isOverloaded });
    const fields = is.isObjectBindingPattern(name)
      ? name.elements
      : type && is.isTypeLiteralNode(type)
        ? type.members
        : [];
    const written = type && is.isTypeLiteralNode(type) ? [...type.members] : [];
    for (const field of fields) {
      const name = nameOf({ name: (field as ts.BindingElement).propertyName ?? field.name } as ts.NamedDeclaration);
      const { type: own } = (written.find((each) => nameOf(each) === name) ?? {}) as ts.PropertySignature;
      add('receiver', field, path, { typeSpan: own && spanOf(own), isTied: isOverloaded });
    }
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
    const keyword = header.start + source.text.slice(header.start).indexOf('class');
    const path = add('class', node, '', {
      header,
      ...(!node.name && { nameSpan: [keyword, keyword + 'class'.length] }),
    });
    for (const member of node.members) {
      if (is.isPropertyDeclaration(member) || is.isSetAccessorDeclaration(member)) add('receiver', member, path);
      else if (is.isConstructorDeclaration(member) || is.isMethodDeclaration(member)) {
        const owner = is.isMethodDeclaration(member) ? add('method', member, path) : `${path}constructor.`;
        const signatures = [...node.members].filter((it) => it.kind === member.kind && nameOf(it) === nameOf(member));
        for (const parameter of member.parameters) addParameter(parameter, owner, signatures.length > 1);
      }
    }
  }

  walk(source, (node) => void (isClass(is, node) && addClass(node)));
  return { declarations, ...names };
}

function namesIn(is: Syntax, source: ts.SourceFile): Omit<Outline, 'declarations'> {
  const imports = new Map<string, Import>();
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
        name: (node as ts.ImportSpecifier).propertyName?.text ?? local,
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
