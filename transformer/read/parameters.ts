import type ts from 'typescript';
import type { ForeignClass, Need, ParameterRecord } from '../../src/annotations/record-format.js';
import { isView } from '../../src/types/forms.js';
import type { Analysis } from './analysis.js';
import { FactCollector } from './facts.js';
import { fieldsOf } from './fields.js';
import { describe } from './keys.js';
import { chainOf, hasParameter, isTransparent, type Model, withoutMarker, withoutNullish } from './model.js';
import { relativePath } from './paths.js';
import type { Fault } from './problems.js';
import type { Parameter } from './signatures.js';
import { isClass, lineOf, textOf } from './syntax.js';

const LONGEST_TEXT = 80;
const DEEPEST_PART = 3;

/** A place that takes a value: a parameter, a property, or a field of an object of dependencies. */
export interface Receiver extends Omit<Parameter, 'node'> {
  readonly node: ts.Node & { readonly type?: ts.TypeNode | undefined; readonly initializer?: ts.Node | undefined };
}

/** `isSure` is false where a subclass may yet make it right, or the place is in another class. */
type Report = (node: ts.Node, fault: Fault, isSure: boolean) => void;

const isList = (need: Need): boolean => ['all', 'tagged', 'given'].includes(need.kind) || ('of' in need && !!need.each);

/** Records what the parameters and properties of one class need, with the facts about their types. */
export class ParameterReader {
  readonly facts: FactCollector;
  /** Where to import the classes from declaration files that were mentioned. */
  readonly foreign = new Map<string, ForeignClass>();

  constructor(
    private readonly analysis: Analysis,
    private readonly owner: ts.ClassLikeDeclaration,
    private readonly source: ts.SourceFile,
    private readonly report: Report,
  ) {
    this.facts = new FactCollector(analysis);
  }

  readonly mention = (model: Model): void => {
    this.facts.add(model);
    this.#locate(model, 0);
  };

  #locate(model: Model, depth: number): void {
    for (const each of depth > DEEPEST_PART ? [] : chainOf(withoutMarker(model))) {
      const parts = 'parts' in each && each.kind !== 'function' ? each.parts : each.same ? [each.same] : [];
      const viewed = each.kind === 'alias' && isView(each.name) ? each.args.slice(0, 1) : [];
      for (const part of [...parts, ...viewed]) this.#locate(part, depth + 1);
      const found =
        each.kind === 'declared' && !this.foreign.has(each.name) && this.analysis.foreign.locate(each, this.source);
      if (found) this.foreign.set(each.name, found);
    }
  }

  #isOwn(node: ts.Node): boolean {
    let around = node;
    while (around && !isClass(this.analysis.compiler.syntax, around)) around = around.parent;
    return around === this.owner;
  }

  #needOf({ node, type, optional, rest }: Receiver): Need {
    const isOwn = this.#isOwn(node);
    const text = (): string => {
      const whole = isOwn && node.type ? textOf(node.type) : describe(type);
      return whole.length > LONGEST_TEXT ? `${whole.slice(0, LONGEST_TEXT - 3)}...` : whole;
    };
    // `...names: Given<string>[]` is `...names: Given<string[]>`.
    const given = rest && type.kind === 'array' && isTransparent(type.element) && type.element.marker === 'given';
    const need = this.analysis.needs.of(given ? type.element : type, optional && !rest, text, {
      mention: this.mention,
      fault: (fault, generic) => this.report(isOwn ? node : (this.owner.name ?? this.owner), fault, isOwn && !generic),
    });
    if ((rest && !isList(need)) || (need.kind === 'unreadable' && !node.type && hasOwnType(this.analysis, node)))
      return { kind: 'value', text: text(), absent: 'undefined' };
    const present = withoutNullish(type);
    const isSpread = (node as Partial<ts.ParameterDeclaration>).dotDotDotToken !== undefined;
    if (need.kind !== 'type' || !isOwn || !node.type || isSpread || hasParameter(present)) return need;
    const written = text().replace(/ \| (undefined|null)\b|\b(undefined|null) \| /g, '');
    return need.key.includes('<') && written !== describe(present) ? { ...need, text: written } : need;
  }

  /** With `isFilled`, the container calls it, so an object of dependencies gets its fields. */
  read(receiver: Receiver, isFilled: boolean): ParameterRecord {
    const { analysis, owner, source } = this;
    const { node, name, rest } = receiver;
    const need = this.#needOf(receiver);
    const hasFields = isFilled && !need.absent && (need.kind === 'type' || need.kind === 'value');
    // Lines in other packages or declaration files are not recorded, since they change with every version.
    const { fileName, isDeclarationFile } = node.getSourceFile();
    const own = analysis.packages.of(source.fileName);
    const isNear = !isDeclarationFile && analysis.packages.of(fileName) === own;
    if (isNear && fileName !== source.fileName) analysis.packages.inputs.readWhole.add(fileName);
    return {
      name,
      line: isNear ? lineOf(node) : owner.getSourceFile() === source ? lineOf(owner) : 0,
      file: isNear && fileName !== source.fileName ? relativePath(own.root, fileName) : undefined,
      need,
      rest: rest || undefined,
      default: node.initializer && need.kind !== 'value' ? defaultOf(analysis, node) : undefined,
      fields: hasFields ? fieldsOf(analysis, receiver)?.map((field) => this.read(field, true)) : undefined,
      foreign: analysis.ownDecorators.foreignOn(node),
    };
  }
}

/** Whether the node would hold its type's annotation. A field has that in the type of its object. */
function hasOwnType({ compiler: { syntax: is } }: Analysis, { kind }: ts.Node): boolean {
  return kind === is.SyntaxKind.Parameter || kind === is.SyntaxKind.PropertyDeclaration;
}

const defaultOf = (analysis: Analysis, node: Receiver['node']): ParameterRecord['default'] =>
  node.type || !hasOwnType(analysis, node) ? 'typed' : 'untyped';
