import type ts from 'typescript';
import type { AnnotationRecord, MethodRecord, ParameterRecord } from '../../src/annotations/record-format.js';
import type { PropertyRecord, RecordBody, Role } from '../../src/annotations/record-format.js';
import { stamped } from '../../src/base/record-stamp.js';
import { Form } from '../../src/types/key.js';
import type { Analysis } from './analysis.js';
import { bind, THIS } from './bindings.js';
import type { DecoratorUse } from './decorators.js';
import { keyOf } from './keys.js';
import { compareText } from './memo.js';
import { type Bindings, type Declared, form, isKeyword, literal, type Model } from './model.js';
import { inheritedAnnotations, inheritedOpenProperties } from './overrides.js';
import { ParameterReader } from './parameters.js';
import { misplacedOnClass, misplacedOnMember, plainNameOf } from './placement.js';
import type { ClassPlan, RecordValue } from './plan.js';
import { type Fault, faults, type Problem } from './problems.js';
import type { Parameter } from './signatures.js';
import {
  hasModifier,
  hasSignature,
  heritageOf,
  instanceMembersOf,
  isOptional,
  lineOf,
  modifiersOf,
  nameOf,
  typeParametersOf,
} from './syntax.js';

const unlessEmpty = <T>(items: readonly T[]): readonly T[] | undefined => (items.length > 0 ? items : undefined);

/** A method can have only one of these. */
const ROLES: readonly DecoratorUse['kind'][] = ['factory', 'init', 'stop'];

/** Reads the record of one class. */
export class ClassReader {
  readonly #values: RecordValue[] = [];
  readonly #removed: ts.Decorator[] = [];
  readonly #methods: MethodRecord[] = [];
  readonly #properties: PropertyRecord[] = [];
  readonly #unfilled: NonNullable<RecordBody['unfilled']>[number][] = [];
  readonly #receivers: ParameterReader;
  readonly #own: Declared;
  readonly #bindings: Bindings;
  readonly #name: string;
  readonly #isAbstract: boolean;
  #role: Role = 'plain';

  /** `source` is the file that will hold the record: the class's own, or one that registers a foreign class. */
  constructor(
    private readonly analysis: Analysis,
    private readonly node: ts.ClassLikeDeclaration,
    private readonly source: ts.SourceFile,
    private readonly problems: Problem[],
  ) {
    this.#receivers = new ParameterReader(analysis, node, source, (at, fault, isSure) => {
      if (isSure || this.#role === 'service') this.#report(at, fault);
    });
    this.#own = analysis.types.ownType(node);
    this.#bindings = bind(this.#own.declarations, this.#own.args);
    this.#name = analysis.names.nameOf(node);
    this.#isAbstract = hasModifier(node, analysis.compiler.syntax.SyntaxKind.AbstractKeyword);
  }

  /** `mentioned` are further types whose facts the record is to carry. */
  read(
    included: boolean,
    mentioned: readonly Model[] = [],
  ): Omit<ClassPlan, 'header'> & { readonly role: Role; readonly name: string } {
    const { node, analysis } = this;
    const { facts, foreign } = this.#receivers;
    const is = analysis.compiler.syntax;
    const { annotations, applied } = this.#decorators(included);
    const ancestors = analysis.shapes.ancestorsOf(this.#own);
    for (const type of [this.#own, ...ancestors, ...mentioned]) facts.add(type);
    const hasBase = heritageOf(node, is.SyntaxKind.ExtendsKeyword).length > 0;
    const inherited = inheritedAnnotations(analysis, hasBase ? ancestors : []);
    for (const member of node.members) this.#member(member, inherited);
    if (inherited.size > 0) this.#redeclared(inherited, ancestors);
    const replacer = [...modifiersOf(node)].filter(is.isDecorator).find((each) => !this.#removed.includes(each));
    const { provides, members } = analysis.shapes.shapeOf(this.#own, ancestors);
    const { parameters, forwards } = analysis.signatures.ofConstructor(this.#own);
    const body: RecordBody = {
      provides,
      // Another library's decorator may add members.
      members: replacer ? undefined : members,
      parameters: this.#parameters(parameters, true),
      properties: unlessEmpty(this.#properties),
      unfilled: unlessEmpty(this.#unfilled),
      forwards: forwards || undefined,
      annotations: unlessEmpty(annotations),
      applied: applied || undefined,
      methods: unlessEmpty(this.#methods),
      abstract: this.#isAbstract || undefined,
      typeDefaults: unlessEmpty(analysis.types.defaultsOf(node)?.map((type) => keyOf(type)) ?? []),
      foreign: unlessEmpty([...foreign]) && Object.fromEntries([...foreign].sort(([a], [b]) => compareText(a, b))),
      types: facts.table(),
    };
    const [key, values, removed] = [keyOf(this.#own), this.#values, this.#removed];
    return { node, role: this.#role, name: this.#name, key, body: stamped(body), values, removed, replacer };
  }

  /** Reads the decorators on the class itself, which decide its role. */
  #decorators(included: boolean): { annotations: AnnotationRecord[]; applied: boolean } {
    const { node, analysis } = this;
    const is = analysis.compiler.syntax;
    const abstractFault = (kind: DecoratorUse['kind']): Fault | undefined =>
      kind === 'service' && this.#isAbstract ? faults.abstractService(this.#name) : undefined;
    const uses = this.#usesOn(node, (use) => misplacedOnClass(use) ?? abstractFault(use.kind));
    const own = analysis.ownDecorators.on(node);
    for (const { node: at, kinds } of own) if (kinds.has('service')) this.#report(at, abstractFault('service'));
    const hidden = [...node.members].find(
      (member) => is.isConstructorDeclaration(member) && hasModifier(member, is.SyntaxKind.PrivateKeyword),
    );
    const declares = own.some(({ isSure, kinds }) => isSure && (kinds.size === 0 || kinds.has('service')));
    if (this.#isAbstract) this.#role = 'plain';
    else if (uses.length > 0 || declares) this.#role = 'service';
    else if (included && !hidden && analysis.names.placeOf(node).scope !== 'local') this.#role = 'included';
    else if (own.length > 0) this.#role = 'decorated';
    if (hidden && this.#role === 'service') this.#report(hidden, faults.privateConstructor(this.#name));
    return { annotations: uses.map((use) => this.#annotation(use)), applied: own.length > 0 };
  }

  #report(node: ts.Node, fault: Fault | undefined): void {
    if (fault) this.problems.push({ node, ...fault });
  }

  /** The valid decorators on a node. Invalid ones are reported, and removed too so that the output still runs. */
  #usesOn(node: ts.Node, check: (use: DecoratorUse) => Fault | undefined): DecoratorUse[] {
    const sound: DecoratorUse[] = [];
    for (const use of this.analysis.decorators.on(node, this.problems)) {
      this.#removed.push(use.node);
      const isRepeated = use.kind !== 'tag' && use.kind !== 'custom' && sound.some(({ kind }) => kind === use.kind);
      const rival = ROLES.includes(use.kind) ? sound.find(({ kind }) => ROLES.includes(kind)) : undefined;
      const [first, second] = [rival?.name, use.name].sort();
      const fault = check(use) ?? (isRepeated ? faults.repeated(use.name) : rival && faults.twoRoles(first!, second!));
      if (fault) this.#report(use.node, fault);
      else sound.push(use);
    }
    return sound;
  }

  #annotation({ kind, call }: DecoratorUse): AnnotationRecord {
    const hasValue = kind === 'custom' || call.arguments.length > 0;
    const value = hasValue ? this.#values.push({ call, whole: kind === 'custom' }) - 1 : undefined;
    return { kind: kind as AnnotationRecord['kind'], value };
  }

  #faultOn(member: ts.ClassElement, use: Pick<DecoratorUse, 'kind' | 'name'>): Fault | undefined {
    const misplaced = misplacedOnMember(this.analysis.compiler.syntax, member, use);
    if (misplaced || use.kind !== 'factory') return misplaced;
    if (this.#role === 'plain' && !this.#isAbstract) return faults.strayFactory(this.#name);
    return typeParametersOf(member).length > 0 ? faults.genericFactory() : undefined;
  }

  #member(member: ts.ClassElement, inherited: ReadonlySet<string | undefined>): void {
    const { compiler, ownDecorators } = this.analysis;
    const is = compiler.syntax;
    for (const parameter of (member as Partial<ts.MethodDeclaration>).parameters ?? []) {
      this.#usesOn(parameter, ({ name }) => faults.onParameter(name));
      for (const { node, name, isSure } of ownDecorators.on(parameter))
        if (isSure) this.#report(node, faults.wrapped(name, 'a parameter'));
    }
    const uses = this.#usesOn(
      member,
      (use) =>
        this.#faultOn(member, use) ??
        (use.kind === 'inject' && use.call.arguments.length > 0 ? faults.injectWithToken() : undefined),
    );
    const isMethod = is.isMethodDeclaration(member);
    const own = ownDecorators.on(member).filter(({ node, name, kinds, isSure }) => {
      // One decorator may serve several places, so it is wrong only if nothing that it calls fits this one.
      const called = kinds.size > 0 ? [...kinds] : [isMethod ? ('tag' as const) : ('inject' as const)];
      const all = called.map((kind) => this.#faultOn(member, { kind, name }));
      if (isSure && all.every(Boolean)) this.#report(node, all[0]);
      return !all.every(Boolean);
    });
    const name = plainNameOf(is, member);
    if (name === undefined) return;
    const isOverride = uses.length === 0 && !hasModifier(member, is.SyntaxKind.StaticKeyword) && inherited.has(name);
    const applied = own.length === 0 ? undefined : own.some(({ isSure }) => isSure) ? 'surely' : 'maybe';
    if (uses.length === 0 && applied !== 'surely') this.#foreign(member, name);
    if (isMethod) {
      // An overloaded override is recorded once, from its implementation.
      if (uses.length > 0 || applied || (isOverride && member.body)) this.#method(member, member, uses, applied);
    } else if (uses.length > 0 || applied === 'surely') this.#property(member, name, undefined);
    else this.#undecorated(member, name, isOverride);
  }

  /** A property is also declared again by a constructor's parameter, or by an interface that merges with the class. */
  #redeclared(inherited: ReadonlySet<string | undefined>, ancestors: readonly Model[]): void {
    const is = this.analysis.compiler.syntax;
    for (const [member, bindings] of inheritedOpenProperties(this.analysis, this.#own, ancestors))
      this.#property(member, nameOf(member)!, true, bindings);
    for (const member of this.#own.declarations.flatMap((each) => instanceMembersOf(is, each))) {
      const name = nameOf(member);
      const isProperty = member.kind === is.SyntaxKind.Parameter || member.kind === is.SyntaxKind.PropertySignature;
      if (isProperty && inherited.has(name)) this.#property(member as ts.ClassElement, name!, true);
    }
  }

  #foreign(member: ts.ClassElement, name: string): void {
    const foreign = this.analysis.ownDecorators.foreignOn(member);
    const isMethod = this.analysis.compiler.syntax.isMethodDeclaration(member) || undefined;
    if (foreign) this.#unfilled.push({ name, line: lineOf(member), foreign, isMethod });
  }

  #undecorated(member: ts.ClassElement, name: string, isOverride: boolean): void {
    if (!this.analysis.compiler.syntax.isPropertyDeclaration(member)) return;
    const { initializer } = member;
    if (isOverride && initializer && hasSignature(initializer)) this.#method(member, initializer, [], undefined);
    else if (isOverride) this.#property(member, name, true);
  }

  #property(member: ts.ClassElement, name: string, overrides: true | undefined, bindings = this.#bindings): void {
    const { compiler, signatures } = this.analysis;
    const is = compiler.syntax;
    const node = is.isSetAccessorDeclaration(member) ? member.parameters[0]! : (member as ts.PropertyDeclaration);
    const optional = isOptional(is, node) || node.initializer !== undefined;
    // In a mixin, `this` is a subclass, which records the property again if its declarations show it.
    const isMixin = this.#role === 'plain' && this.analysis.names.placeOf(this.node).scope === 'local';
    const type = signatures.ofProperty(
      node,
      isMixin ? new Map([...bindings, [THIS, form(Form.unreadable, literal('this'))]]) : bindings,
    );
    this.#properties.push({ ...this.#receivers.read({ node, name, type, optional, rest: false }, false), overrides });
  }

  #method(
    member: ts.ClassElement,
    node: ts.Node,
    uses: readonly DecoratorUse[],
    applied: MethodRecord['applied'],
  ): void {
    const { products, signatures, shapes, compiler } = this.analysis;
    const method = node as ts.SignatureDeclaration;
    const factory = uses.find(({ kind }) => kind === 'factory');
    const result = products.resultOf(method, this.#bindings);
    // `resultOf` strips `void` along with `undefined` and `null`, which leaves `never`.
    const isVoid = isKeyword(result.type, 'never');
    if (factory && isVoid) this.#report(factory.node, faults.voidFactory());
    const mayBeThenable = isKeyword(result.type, 'any', 'unknown') || shapes.hasMember(result.type, 'then');
    // An override, or a decorator of the user's, shows only at run time whether the method is a factory.
    const isFactory = factory !== undefined || ((uses.length === 0 || applied !== undefined) && !isVoid);
    if (isFactory) for (const each of products.namesFor(result.type, this.source)) this.#receivers.facts.add(each);
    this.#methods.push({
      name: plainNameOf(compiler.syntax, member)!,
      line: lineOf(member),
      annotations: uses.map((use) => this.#annotation(use)),
      parameters: this.#parameters(signatures.ofMethod(method, this.#bindings), isFactory),
      static: hasModifier(member, compiler.syntax.SyntaxKind.StaticKeyword) || undefined,
      applied,
      async: result.async || (!factory && mayBeThenable) || undefined,
      product: isFactory ? products.productOf(result, this.#receivers.mention) : undefined,
    });
  }

  #parameters(parameters: readonly Parameter[], isFilled: boolean): readonly ParameterRecord[] | undefined {
    return unlessEmpty(parameters.map((parameter) => this.#receivers.read(parameter, isFilled)));
  }
}
