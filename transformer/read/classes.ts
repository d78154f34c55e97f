import type ts from 'typescript';
import type { AnnotationRecord, ForeignClass, MethodRecord } from '../../src/annotations/record-format.js';
import type { ParameterRecord, RecordBody, Role } from '../../src/annotations/record-format.js';
import { stamped } from '../../src/base/record-stamp.js';
import { bind } from './bindings.js';
import type { Use } from './decorators.js';
import { compareText } from './memo.js';
import { alternativesOf, type Bindings, type Declared, describe, hasKey, isKeyword, isOpen } from './model.js';
import { keyOf, type Model, partsOf, unionOf, withoutMarker, withoutNullish } from './model.js';
import { relativePath } from './paths.js';
import type { ClassPlan, RecordValue } from './plan.js';
import { type Fault, faults, type Problem } from './problems.js';
import type { Parameter } from './signatures.js';
import { hasModifier, isClass, lineOf, modifiersOf, nameOf, textOf, typeParametersOf } from './syntax.js';
import type { Tools } from './tools.js';

const LONGEST_TEXT = 80;
const some = <T>(items: readonly T[]): readonly T[] | undefined => (items.length > 0 ? items : undefined);

const isPromise = (model: Model): model is Declared =>
  model.kind === 'declared' && (model.name === 'globalThis#Promise' || model.name === 'globalThis#PromiseLike');

/** Aliases stay as they are, unless they hide a promise. */
function awaited(model: Model, depth = 0): Model {
  const parts = partsOf(withoutMarker(model)).map((part) => {
    if (depth > 8) return part;
    if (isPromise(part)) return awaited(part.args[0]!, depth + 1);
    return part.kind === 'alias' && alternativesOf(part).some(isPromise) ? awaited(part.target(), depth + 1) : part;
  });
  return unionOf([...new Map(parts.flatMap(partsOf).map((part) => [keyOf(part), part])).values()]);
}

/** Reads the record of one class. */
export class ClassReader {
  readonly #values: RecordValue[] = [];
  readonly #removed: ts.Decorator[] = [];
  readonly #foreign = new Map<string, ForeignClass>();
  readonly #own: Declared;
  readonly #bindings: Bindings;
  readonly #name: string;
  #role: Role = 'plain';

  /** `source` is the file that will hold the record: the class's own, or one that registers a foreign class. */
  constructor(
    private readonly tools: Tools,
    private readonly node: ts.ClassLikeDeclaration,
    private readonly source: ts.SourceFile,
    private readonly problems: Problem[],
  ) {
    this.#own = tools.types.ownType(node);
    this.#bindings = bind(this.#own.declarations, this.#own.args);
    this.#name = tools.names.nameOf(node);
  }

  read(included: boolean): Omit<ClassPlan, 'header'> & { readonly role: Role; readonly name: string } {
    const { node, tools } = this;
    const is = tools.compiler.syntax;
    const abstract = hasModifier(node, is.SyntaxKind.AbstractKeyword);
    const uses = this.#usesOn(node, ({ kind, name }) => {
      if (kind === 'factory' || kind === 'init') return faults.misplaced(name, 'a method');
      return kind === 'service' && abstract ? faults.abstractService(this.#name) : undefined;
    });
    const hidden = [...node.members].find(
      (member) => is.isConstructorDeclaration(member) && hasModifier(member, is.SyntaxKind.PrivateKeyword),
    );
    if (uses.length > 0 && !abstract) this.#role = 'service';
    else if (included && !abstract && !hidden && tools.names.placeOf(node).scope !== 'local') this.#role = 'included';
    if (hidden && this.#role === 'service') this.#report(hidden, faults.privateConstructor(this.#name));

    const annotations = uses.map((use) => this.#annotation(use));
    const methods = [...node.members].flatMap((member) => this.#member(member, abstract) ?? []);
    const replacer = [...modifiersOf(node)].filter(is.isDecorator).find((each) => !this.#removed.includes(each));
    const { provides, members } = tools.shapes.shapeOf(this.#own);
    const body: RecordBody = {
      provides,
      // Another library's decorator may add members.
      members: replacer ? undefined : members,
      parameters: this.#parameters(tools.signatures.ofConstructor(this.#own)),
      annotations: some(annotations),
      methods: some(methods),
      abstract: abstract || undefined,
      typeDefaults: some(tools.types.defaultsOf(node)?.map((type) => keyOf(type)) ?? []),
      foreign: some([...this.#foreign]) && Object.fromEntries([...this.#foreign].sort(([a], [b]) => compareText(a, b))),
    };
    const [key, values, removed] = [keyOf(this.#own), this.#values, this.#removed];
    return { node, role: this.#role, name: this.#name, key, body: stamped(body), values, removed, replacer };
  }

  #report(node: ts.Node, fault: Fault): void {
    this.problems.push({ node, ...fault });
  }

  /** The sound uses. The others are reported, and removed all the same so that the output runs. */
  #usesOn(node: ts.Node, check: (use: Use) => Fault | undefined): Use[] {
    const sound: Use[] = [];
    for (const use of this.tools.decorators.on(node, this.problems)) {
      this.#removed.push(use.node);
      const earlier = use.kind === 'tag' || use.kind === 'custom' ? [] : sound.map(({ kind }) => kind);
      const fault = check(use) ?? (earlier.includes(use.kind) ? faults.repeated(use.name) : undefined);
      const isBoth = earlier.includes(use.kind === 'init' ? 'factory' : 'init');
      if (fault ?? isBoth) this.#report(use.node, fault ?? faults.factoryAndInit());
      else sound.push(use);
    }
    return sound;
  }

  #annotation({ kind, call }: Use): AnnotationRecord {
    if (kind !== 'custom' && call.arguments.length === 0) return { kind };
    return { kind, value: this.#values.push({ call, whole: kind === 'custom' }) - 1 };
  }

  #member(member: ts.ClassElement, abstract: boolean): MethodRecord | undefined {
    const is = this.tools.compiler.syntax;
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
    if (uses.length === 0 || !is.isMethodDeclaration(member)) return undefined;

    const { types, signatures } = this.tools;
    const factory = uses.find(({ kind }) => kind === 'factory');
    const returned = member.type
      ? types.read(member.type, this.#bindings)
      : types.inferred.returnOf(member, this.#bindings);
    const mayPromise = (each: Model): boolean => isPromise(each) || (!factory && isKeyword(each, 'any', 'unknown'));
    return {
      name: name!,
      line: lineOf(member),
      annotations: uses.map((use) => this.#annotation(use)),
      parameters: this.#parameters(signatures.ofMethod(member, this.#bindings)),
      static: isStatic || undefined,
      async: alternativesOf(returned).some(mayPromise) || undefined,
      product: factory && this.#product(withoutMarker(withoutNullish(awaited(returned))), factory),
    };
  }

  #product(type: Model, { node }: Use): MethodRecord['product'] {
    const { shapes } = this.tools;
    // Nothing is left of `void` once it is taken for absence.
    if (isKeyword(type, 'never')) this.#report(node, faults.voidFactory());
    for (const each of [type, ...shapes.ancestorsOf(type)]) this.#mention(each);
    return { key: hasKey(type) && !isOpen(type) ? keyOf(type) : undefined, ...shapes.shapeOf(type) };
  }

  #mention(model: Model): void {
    if (model.kind !== 'declared' || this.#foreign.has(model.name)) return;
    const found = this.tools.foreign.locate(model, this.source);
    if (found) this.#foreign.set(model.name, found);
  }

  #parameters(parameters: readonly Parameter[]): readonly ParameterRecord[] | undefined {
    return some(parameters.map((parameter) => this.#parameter(parameter)));
  }

  #parameter({ node, name, type, optional, rest }: Parameter): ParameterRecord {
    const { needs, packages, compiler } = this.tools;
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
    if (rest && need.kind !== 'all' && need.kind !== 'tagged')
      need = { kind: 'value', text: text(), absent: 'undefined' };

    // A line in another package, or in a declaration file, would change with that file's version.
    const { fileName, isDeclarationFile } = node.getSourceFile();
    const owner = packages.of(this.source.fileName);
    const isNear = !isDeclarationFile && packages.of(fileName) === owner;
    return {
      name,
      line: isNear ? lineOf(node) : this.node.getSourceFile() === this.source ? lineOf(this.node) : 0,
      file: isNear && fileName !== this.source.fileName ? relativePath(owner.root, fileName) : undefined,
      need,
      rest: rest || undefined,
    };
  }
}
