import type ts from 'typescript';
import { isInstalled } from '../../src/base/module-paths.js';
import { bind, mentions, THIS, typeParametersAround } from './bindings.js';
import type { Bindings, Declared, Model } from './model.js';
import { dependsOnTenon } from './packages.js';
import { instanceMembersOf, isClass, nameOf, textOf } from './syntax.js';
import type { Analysis } from './analysis.js';

/** Declaration files show no decorators, so there any member may have one if the package may use Tenon. */
function mayBeAnnotated(analysis: Analysis, member: ts.Node): boolean {
  const { isDeclarationFile, fileName } = member.getSourceFile();
  if (!isDeclarationFile)
    return analysis.decorators.on(member, []).length + analysis.ownDecorators.on(member).length > 0;
  return dependsOnTenon(analysis.packages.of(fileName)) || !isInstalled(fileName);
}

/** The names of the members that have a Tenon decorator in a base class. An override is recorded with its own types. */
export function inheritedAnnotations(analysis: Analysis, ancestors: readonly Model[]): Set<string | undefined> {
  const is = analysis.compiler.syntax;
  const classes = ancestors
    .filter((each): each is Declared => each.kind === 'declared')
    .flatMap(({ declarations }) => declarations.filter((node) => isClass(is, node)));
  const members = classes
    .flatMap((node) => instanceMembersOf(is, node))
    .filter((it) => it.kind !== is.SyntaxKind.Parameter);
  return new Set(members.filter((member) => mayBeAnnotated(analysis, member)).map(nameOf));
}

/**
 * The inherited properties whose types only this class can tell, with the bindings for each: those that mention `this`,
 * or a type parameter of the function that made their class.
 */
export function inheritedOpenProperties(
  analysis: Analysis,
  own: Declared,
  ancestors: readonly Model[],
): (readonly [ts.PropertyDeclaration, Bindings])[] {
  const is = analysis.compiler.syntax;
  const namesIn = ({ declarations }: Declared): (string | undefined)[] =>
    declarations.flatMap((node) => instanceMembersOf(is, node)).map(nameOf);
  const nearer = new Set(namesIn(own));
  return ancestors.flatMap((base) => {
    const node = base.kind === 'declared' ? base.declarations.find((each) => isClass(is, each)) : undefined;
    if (base.kind !== 'declared' || !node) return [];
    const isOpen = ({ type }: ts.PropertyDeclaration): boolean =>
      type !== undefined && (/\bthis\b/.test(textOf(type)) || mentions(is, type, typeParametersAround(node)));
    const open = [...node.members]
      .filter(is.isPropertyDeclaration)
      .filter((member) => !nearer.has(nameOf(member)) && mayBeAnnotated(analysis, member) && isOpen(member));
    for (const name of namesIn(base)) nearer.add(name);
    const bindings = (): Bindings =>
      new Map([...(base.outer?.() ?? []), ...bind(base.declarations, base.args), [THIS, own]]);
    return open.map((member) => [member, bindings()] as const);
  });
}
