import type ts from 'typescript';
import { isInstalled } from '../../src/base/module-paths.js';
import type { Declared, Model } from './model.js';
import { dependsOnTenon } from './packages.js';
import { instanceMembersOf, isClass, nameOf } from './syntax.js';
import type { Analysis } from './analysis.js';

/**
 * The names of the methods and properties that have a Tenon decorator in a base class. An override of one is recorded with its own
 * signature. Declaration files show no decorators, so all their members are included if the package may use Tenon.
 */
export function inheritedAnnotations(analysis: Analysis, ancestors: readonly Model[]): Set<string | undefined> {
  const is = analysis.compiler.syntax;
  const classes = ancestors
    .filter((each): each is Declared => each.kind === 'declared')
    .flatMap(({ declarations }) => declarations.filter((node) => isClass(is, node)));
  const mayBeAnnotated = (member: ts.Node): boolean => {
    const { isDeclarationFile, fileName } = member.getSourceFile();
    if (!isDeclarationFile)
      return analysis.decorators.on(member, []).length + analysis.ownDecorators.on(member).length > 0;
    return dependsOnTenon(analysis.packages.of(fileName)) || !isInstalled(fileName);
  };
  const members = classes
    .flatMap((node) => instanceMembersOf(is, node))
    .filter((it) => it.kind !== is.SyntaxKind.Parameter);
  return new Set(members.filter(mayBeAnnotated).map(nameOf));
}
