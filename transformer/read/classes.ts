import type ts from 'typescript';
import type { AnnotationRecord, ForeignClass, MethodRecord } from '../../src/annotations/record-format.js';
import type { ParameterRecord, RecordBody, Role } from '../../src/annotations/record-format.js';
import { stamped } from '../../src/base/record-stamp.js';
import { isView } from '../../src/types/forms.js';
import { bind } from './bindings.js';
import type { DecoratorUse } from './decorators.js';
import { FactCollector } from './facts.js';
import { describe, keyOf } from './keys.js';
import { compareText } from './memo.js';
import {
  type Bindings,
  chainOf,
  type Declared,
  hasParameter,
  isKeyword,
  type Model,
  withoutMarker,
  withoutNullish,
} from './model.js';
import { inheritedAnnotations } from './overrides.js';
import { relativePath } from './paths.js';
import type { ClassPlan, RecordValue } from './plan.js';
import { type Fault, faults, type Problem } from './problems.js';
import type { Parameter } from './signatures.js';
import {
  hasModifier,
  hasSignature,
  heritageOf,
  isClass,
  lineOf,
  modifiersOf,
  nameOf,
  textOf,
  typeParametersOf,
} from './syntax.js';
import type { Analysis } from './analysis.js';

const LONGEST_TEXT = 80;
const DEEPEST_PART = 3;
const unlessEmpty = <T>(items: readonly T[]): readonly T[] | undefined => (items.length > 0 ? items : undefined);

/** Reads the record of one class. */
export class ClassReader {
  readonly #values: RecordValue[] = [];
  readonly #removed: ts.Decorator[] = [];
  readonly #foreign = new Map<string, ForeignClass>();
  readonly #facts: FactCollector;
  readonly #own: Declared;
  readonly #bindings: Bindings;
  readonly #name: string;
  #role: Role = 'plain';

  /** `source` is the file that will hold the record: the class's own, or one that registers a foreign class. */
  constructor(
    private readonly analysis: Analysis,
    private readonly node: ts.ClassLikeDeclaration,
    private readonly source: ts.SourceFile,
    private readonly problems: Problem[],
  ) {
    this.#facts = new FactCollector(analysis);
    this.#own = analysis.types.ownType(node);
    this.#bindings = bind(this.#own.declarations, this.#own.args);
    this.#name = analysis.names.nameOf(node);
  }

  /** `mentioned` are further types whose facts the record is to carry. */
  read(
    included: boolean,
    mentioned: readonly Model[] = [],
  ): Omit<ClassPlan, 'header'> & { readonly role: Role; readonly name: string } {
    const { node, analysis } = this;
    const is = analysis.compiler.syntax;
    const abstract = hasModifier(node, is.SyntaxKind.AbstractKeyword);
    const uses = this.#usesOn(node, ({ kind, name }) => {
      if (kind === 'factory' || kind === 'init') return faults.misplaced(name, 'a method');
      return kind === 'service' && abstract ? faults.abstractService(this.#name) : undefined;
    });
    const hidden = [...node.members].find(
      (member) => is.isConstructorDeclaration(member) && hasModifier(member, is.SyntaxKind.PrivateKeyword),
    );
    if (uses.length > 0 && !abstract) this.#role = 'service';
    else if (included && !abstract && !hidden && analysis.names.placeOf(node).scope !== 'local')
      this.#role = 'included';
    if (hidden && this.#role === 'service') this.#report(hidden, faults.privateConstructor(this.#name));

    const annotations = uses.map((use) => this.#annotation(use));
    const ancestors = analysis.shapes.ancestorsOf(this.#own);
    for (const type of [this.#own, ...ancestors, ...mentioned]) this.#facts.add(type);
    const hasBase = heritageOf(node, is.SyntaxKind.ExtendsKeyword).length > 0;
    const inherited = inheritedAnnotations(analysis, hasBase ? ancestors : []);
    const methods = [...node.members].flatMap((member) => this.#member(member, abstract, inherited) ?? []);
    const replacer = [...modifiersOf(node)].filter(is.isDecorator).find((each) => !this.#removed.includes(each));
    const { provides, members } = analysis.shapes.shapeOf(this.#own, ancestors);
    const { parameters, forwards } = analysis.signatures.ofConstructor(this.#own);
    const body: RecordBody = {
      provides,
      // Another library's decorator may add members.
      members: replacer ? undefined : members,
      parameters: this.#parameters(parameters),
      forwards: forwards || undefined,
      annotations: unlessEmpty(annotations),
      methods: unlessEmpty(methods),
      abstract: abstract || undefined,
      typeDefaults: unlessEmpty(analysis.types.defaultsOf(node)?.map((type) => keyOf(type)) ?? []),
      foreign:
        unlessEmpty([...this.#foreign]) && Object.fromEntries([...this.#foreign].sort(([a], [b]) => compareText(a, b))),
      types: this.#facts.table(),
    };
    const [key, values, removed] = [keyOf(this.#own), this.#values, this.#removed];
    return { node, role: this.#role, name: this.#name, key, body: stamped(body), values, removed, replacer };
  }

  #report(node: ts.Node, fault: Fault): void {
    this.problems.push({ node, ...fault });
  }

  /** The valid decorators on a node. Invalid ones are reported, and removed too so that the output still runs. */
  #usesOn(node: ts.Node, check: (use: DecoratorUse) => Fault | undefined): DecoratorUse[] {
    const sound: DecoratorUse[] = [];
    for (const use of this.analysis.decorators.on(node, this.problems)) {
      this.#removed.push(use.node);
      const earlier = use.kind === 'tag' || use.kind === 'custom' ? [] : sound.map(({ kind }) => kind);
      const fault = check(use) ?? (earlier.includes(use.kind) ? faults.repeated(use.name) : undefined);
      const isBoth = earlier.includes(use.kind === 'init' ? 'factory' : 'init');
      if (fault ?? isBoth) this.#report(use.node, fault ?? faults.factoryAndInit());
      else sound.push(use);
    }
    return sound;
  }

  #annotation({ kind, call }: DecoratorUse): AnnotationRecord {
    if (kind !== 'custom' && call.arguments.length === 0) return { kind };
    return { kind, value: this.#values.push({ call, whole: kind === 'custom' }) - 1 };
  }

  #member(
    member: ts.ClassElement,
    abstract: boolean,
    inherited: ReadonlySet<string | undefined>,
  ): MethodRecord | undefined {
    const is = this.analysis.compiler.syntax;
    for (const parameter of (member as Partial<ts.MethodDeclaration>).parameters ?? []) {
      this.#usesOn(parameter, ({ name }) => faults.onParameter(name));
    }
    const isStatic = hasModifier(member, is.SyntaxKind.StaticKeyword);
    const name = member.name && !is.isPrivateIdentifier(member.name) ? nameOf(member) : undefined;
    const uses = this.#usesOn(member, ({ kind, name: decorator }) => {
      if (kind === 'service') return faults.misplaced(decorator, 'a class. For a method, use @Factory');
      if (!is.isMethodDeclaration(member)) {
        return faults.misplaced(decorator, kind === 'factory' || kind === 'init' ? 'a method' : 'a class or a method');
      }
      if (name === undefined) return faults.uncallable(decorator);
      if (kind === 'init' && isStatic) return faults.misplaced(decorator, 'an instance method');
      if (kind !== 'factory') return undefined;
      if (this.#role === 'plain' && !abstract) return faults.strayFactory(this.#name);
      return typeParametersOf(member).length > 0 ? faults.genericFactory() : undefined;
    });
    const isOverride = uses.length === 0 && !isStatic && name !== undefined && inherited.has(name);
    const method = isOverride && is.isPropertyDeclaration(member) ? member.initializer : member;
    if ((uses.length === 0 && !isOverride) || !method || !hasSignature(method)) return undefined;
    // An overloaded override is recorded once, from its implementation.
    if (isOverride && !(method as ts.MethodDeclaration).body) return undefined;

    const { products, signatures, shapes } = this.analysis;
    const factory = uses.find(({ kind }) => kind === 'factory');
    const result = products.resultOf(method as ts.SignatureDeclaration, this.#bindings);
    // `resultOf` strips `void` along with `undefined` and `null`, which leaves `never`.
    const isVoid = isKeyword(result.type, 'never');
    if (factory && isVoid) this.#report(factory.node, faults.voidFactory());
    const mayBeThenable = isKeyword(result.type, 'any', 'unknown') || shapes.hasMember(result.type, 'then');
    const isFactory = factory !== undefined || (isOverride && !isVoid);
    if (isFactory) for (const each of products.namesFor(result.type, this.source)) this.#facts.add(each);
    return {
      name: name!,
      line: lineOf(member),
      annotations: uses.map((use) => this.#annotation(use)),
      parameters: this.#parameters(signatures.ofMethod(method as ts.SignatureDeclaration, this.#bindings)),
      static: isStatic || undefined,
      async: result.async || (!factory && mayBeThenable) || undefined,
      product: isFactory ? products.productOf(result, (model) => this.#mention(model)) : undefined,
    };
  }

  /** Records the facts about a type, and where to import the classes in it that come from declaration files. */
  #mention(model: Model): void {
    this.#facts.add(model);
    this.#locate(model, 0);
  }

  #locate(model: Model, depth: number): void {
    for (const each of depth > DEEPEST_PART ? [] : chainOf(withoutMarker(model))) {
      const parts = 'parts' in each && each.kind !== 'function' ? each.parts : each.same ? [each.same] : [];
      const viewed = each.kind === 'alias' && isView(each.name) ? each.args.slice(0, 1) : [];
      for (const part of [...parts, ...viewed]) this.#locate(part, depth + 1);
      const found =
        each.kind === 'declared' && !this.#foreign.has(each.name) && this.analysis.foreign.locate(each, this.source);
      if (found) this.#foreign.set(each.name, found);
    }
  }

  #parameters(parameters: readonly Parameter[]): readonly ParameterRecord[] | undefined {
    return unlessEmpty(parameters.map((parameter) => this.#parameter(parameter)));
  }

  #parameter({ node, name, type, optional, rest }: Parameter): ParameterRecord {
    const { needs, packages, compiler } = this.analysis;
    const isOwn = isClass(compiler.syntax, node.parent.parent) && node.parent.parent === this.node;
    const text = (): string => {
      const whole = isOwn && node.type ? textOf(node.type) : describe(type);
      return whole.length > LONGEST_TEXT ? `${whole.slice(0, LONGEST_TEXT - 3)}...` : whole;
    };
    let need = needs.of(type, optional && !rest, text, {
      mention: (model) => this.#mention(model),
      fault: (fault, generic) => {
        if (this.#role === 'service' || (isOwn && !generic))
          this.#report(isOwn ? node : (this.node.name ?? this.node), fault);
      },
    });
    if ((rest && need.kind !== 'all' && need.kind !== 'tagged') || (need.kind === 'unreadable' && !node.type))
      need = { kind: 'value', text: text(), absent: 'undefined' };
    const present = withoutNullish(type);
    if (need.kind === 'type' && isOwn && node.type && !node.dotDotDotToken && !hasParameter(present)) {
      const written = text().replace(/ \| (undefined|null)\b|\b(undefined|null) \| /g, '');
      if (need.key.includes('<') && written !== describe(present)) need = { ...need, text: written };
    }

    // Lines in other packages or declaration files are not recorded, since they change with every version.
    const { fileName, isDeclarationFile } = node.getSourceFile();
    const owner = packages.of(this.source.fileName);
    const isNear = !isDeclarationFile && packages.of(fileName) === owner;
    return {
      name,
      line: isNear ? lineOf(node) : this.node.getSourceFile() === this.source ? lineOf(this.node) : 0,
      file: isNear && fileName !== this.source.fileName ? relativePath(owner.root, fileName) : undefined,
      need,
      rest: rest || undefined,
      default: node.initializer && need.kind !== 'value' ? (node.type ? 'typed' : 'untyped') : undefined,
    };
  }
}
