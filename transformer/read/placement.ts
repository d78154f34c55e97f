// Where each of our decorators may stand.
import type ts from 'typescript';
import type { Syntax } from './compiler.js';
import type { DecoratorUse } from './decorators.js';
import { type Fault, faults } from './problems.js';
import { hasModifier, nameOf } from './syntax.js';

type Use = Pick<DecoratorUse, 'kind' | 'name'>;

const PLACES: Readonly<Record<DecoratorUse['kind'], string>> = {
  service: 'a class. For a method, use @Factory',
  tag: 'a class or a method',
  custom: 'a class or a method',
  factory: 'a method',
  init: 'a method',
  stop: 'a method',
  inject: 'a property',
};

/** Undefined for a `#private` or a computed name. */
export const plainNameOf = (is: Syntax, member: ts.ClassElement): string | undefined =>
  member.name && !is.isPrivateIdentifier(member.name) ? nameOf(member) : undefined;

export const misplacedOnClass = ({ kind, name }: Use): Fault | undefined =>
  PLACES[kind].startsWith('a class') ? undefined : faults.misplaced(name, PLACES[kind]);

export function misplacedOnMember(is: Syntax, member: ts.ClassElement, { kind, name }: Use): Fault | undefined {
  const isStatic = hasModifier(member, is.SyntaxKind.StaticKeyword);
  const isNamed = plainNameOf(is, member) !== undefined;
  if (kind === 'inject') {
    if (!is.isPropertyDeclaration(member) && !is.isSetAccessorDeclaration(member))
      return faults.misplaced(name, PLACES.inject);
    if (isStatic) return faults.unreachable('a static field');
    return isNamed ? undefined : faults.unreachable('a field with a #private or computed name');
  }
  if (kind === 'service' || !is.isMethodDeclaration(member)) return faults.misplaced(name, PLACES[kind]);
  if (!isNamed) return faults.uncallable(name);
  return isStatic && (kind === 'init' || kind === 'stop') ? faults.misplaced(name, 'an instance method') : undefined;
}
