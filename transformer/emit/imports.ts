import type ts from 'typescript';
import type { Syntax } from '../read/compiler.js';
import type { FilePlan } from '../read/plan.js';
import { walk } from '../read/syntax.js';

export type ImportOptions = Pick<ts.CompilerOptions, 'verbatimModuleSyntax' | 'emitDecoratorMetadata'>;
export type ImportBinding = ts.ImportClause | ts.NamespaceImport | ts.ImportSpecifier;

/** For each import that changes, the bindings that it keeps. An empty list removes the import. */
export type PrunedImports = ReadonlyMap<ts.ImportDeclaration, readonly ImportBinding[]>;

function bindingsOf(is: Syntax, { importClause: clause }: ts.ImportDeclaration): ImportBinding[] {
  const named = clause?.namedBindings;
  const rest = !named ? [] : is.isNamespaceImport(named) ? [named] : [...named.elements];
  return clause?.name ? [clause, ...rest] : rest;
}

/**
 * Finds the imports that only removed code used, such as `Service` once `@Service()` is gone. The compiler decides what
 * to elide before transformers run and elides nothing from an edited import, so its types are removed here too. Syntax
 * cannot tell a type from a local of the same name, so such a compiler must supply `wouldKeep`.
 */
export function pruneImports(
  is: Syntax,
  plan: FilePlan,
  options: ImportOptions,
  wouldKeep: (binding: ImportBinding) => boolean = () => true,
): PrunedImports {
  const pruned = new Map<ts.ImportDeclaration, ImportBinding[]>();
  const removed = plan.classes.flatMap((each) => each.removed);
  if (removed.length + plan.ids.size === 0) return pruned;

  const { source } = plan;
  // The compiler keeps the import of a parameter's type for the metadata of a decorator that is now gone.
  const metadata = options.emitDecoratorMetadata === true;
  const prunesAll = metadata && !options.verbatimModuleSyntax && removed.length > 0 && !source.fileName.endsWith('x');
  const imports = [...source.statements].filter(is.isImportDeclaration).filter(({ importClause, moduleSpecifier }) => {
    const isOurs = /^tenon-di(\/|$)/.test((moduleSpecifier as ts.StringLiteral).text);
    return importClause && !isTypeOnly(is, importClause) && (isOurs || prunesAll);
  });
  const names = imports.flatMap((node) => bindingsOf(is, node).map(({ name }) => name!.text));
  if (names.length === 0) return pruned;
  const { values, types, decorated } = findUses(is, plan, new Set(removed), names);

  for (const node of imports) {
    const isOurs = (node.moduleSpecifier as ts.StringLiteral).text.startsWith('tenon-di');
    if (decorated && !isOurs) continue;
    const kept = bindingsOf(is, node).filter((binding) => {
      const { text } = binding.name!;
      if (is.isImportSpecifier(binding) && binding.isTypeOnly) return false;
      if (!options.verbatimModuleSyntax && !wouldKeep(binding)) return false;
      return values.has(text) || (metadata && decorated && types.has(text));
    });
    // Only the compiler can tell whether a name that metadata or an export mentions is a value.
    if (kept.some(({ name }) => types.has(name!.text) && !values.has(name!.text))) continue;
    if (kept.some(({ name }) => values.get(name!.text) === 'exported')) continue;
    if (kept.length < bindingsOf(is, node).length) pruned.set(node, kept);
  }
  return pruned;
}

function isTypeOnly(is: Syntax, clause: ts.ImportClause): boolean {
  return clause.phaseModifier === is.SyntaxKind.TypeKeyword;
}

interface Uses {
  readonly values: Map<string, 'used' | 'exported'>;
  readonly types: Set<string>;
  /** Whether decorators of other libraries remain. */
  readonly decorated: boolean;
}

/** How the remaining code uses these names. A local that shadows one counts too, which at worst keeps an import. */
function findUses(is: Syntax, plan: FilePlan, removed: ReadonlySet<ts.Node>, names: readonly string[]): Uses {
  const values: Uses['values'] = new Map();
  const types = new Set<string>();
  let decorated = false;
  const { source } = plan;
  const pattern = new RegExp(['@', ...names.map((name) => name.replaceAll('$', '\\$'))].join('|'), 'g');
  const marks = Array.from(source.text.matchAll(pattern), ({ index }) => index);

  const collect = (root: ts.Node): void => {
    let next = 0;
    walk(root, (node) => {
      while (next < marks.length && marks[next]! < node.pos) next++;
      if (!(marks[next]! < node.end) || removed.has(node) || is.isImportDeclaration(node)) return false;
      if (is.isCallExpression(node) && plan.ids.has(node)) return false;
      if (is.isDecorator(node)) decorated = true;
      if (!is.isIdentifier(node)) return true;
      const { parent } = node;
      if (is.isExportSpecifier(parent) || is.isExportAssignment(parent)) values.set(node.text, 'exported');
      else if (isInType(is, node)) types.add(node.text);
      else if (is.isShorthandPropertyAssignment(parent) || (parent as { name?: ts.Node }).name !== node) {
        if (!values.has(node.text)) values.set(node.text, 'used');
      }
      return true;
    });
  };
  collect(source);
  for (const { call, whole } of plan.classes.flatMap((each) => each.values))
    (whole ? [call] : call.arguments).forEach(collect);
  return { values, types, decorated };
}

function isInType(is: Syntax, name: ts.Identifier): boolean {
  let node = name.parent;
  while (is.isQualifiedName(node) || is.isPropertyAccessExpression(node)) node = node.parent;
  if (is.isExpressionWithTypeArguments(node) && is.isHeritageClause(node.parent)) {
    return node.parent.token === is.SyntaxKind.ImplementsKeyword || is.isInterfaceDeclaration(node.parent.parent);
  }
  return is.isTypeReferenceNode(node) || is.isTypeQueryNode(node);
}
