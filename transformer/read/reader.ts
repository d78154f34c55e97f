import type ts from 'typescript';
import { formatHeader } from '../../src/annotations/record-format.js';
import { ownParameters } from './bindings.js';
import { ClassReader } from './classes.js';
import type { Compiler } from './compiler.js';
import { idFor } from './format-1.js';
import type { ReaderInputs } from './inputs.js';
import { hasKey, keyOf } from './keys.js';
import { type Declared, isOpen, type Model, NO_BINDINGS, withoutMarker } from './model.js';
import type { Layout } from './packages.js';
import { relativePath } from './paths.js';
import type { ClassPlan, FilePlan, RecordText } from './plan.js';
import { faults, type Problem } from './problems.js';
import { findEditCandidates, type EditCandidates } from './edit-candidates.js';
import { isClass, lastName, lineOf, textOf } from './syntax.js';
import { Analysis } from './analysis.js';

type IdCall = readonly [call: ts.CallExpression, type: Model];

export interface ReaderSettings extends Layout {
  /** Whether the `include` option matches a file. */
  includes(file: string): boolean;
}

/** Reads the files of one program into plans. It edits nothing, and uses TypeScript only through `Compiler`. */
export class Reader {
  readonly #analysis: Analysis;

  constructor(
    readonly compiler: Compiler,
    private readonly settings: ReaderSettings,
  ) {
    this.#analysis = new Analysis(compiler, settings);
  }

  get inputs(): ReaderInputs {
    return this.#analysis.packages.inputs;
  }

  /** Undefined for a file that needs no edit. */
  read(
    source: ts.SourceFile,
    candidates: EditCandidates = findEditCandidates(this.compiler.syntax, source),
  ): FilePlan | undefined {
    const problems: Problem[] = [];
    const idProblems: Problem[] = [];
    const named = candidates.ids.flatMap((call) => this.#id(call, idProblems));
    const classes = this.#classes(source, candidates.classes, named, problems);
    const ids = new Map(named.map(([call, type]) => [call, idFor(type, this.#analysis.names)]));
    problems.push(...idProblems);
    const callSites = new Map(candidates.registrations.flatMap((call) => this.#callSite(call, source)));
    const isEmpty = classes.length + ids.size + callSites.size + problems.length === 0;
    return isEmpty ? undefined : { source, classes, ids, callSites, problems };
  }

  #pathOf({ fileName }: ts.SourceFile): string {
    return relativePath(this.#analysis.packages.of(fileName).root, fileName);
  }

  #classes(
    source: ts.SourceFile,
    nodes: EditCandidates['classes'],
    ids: readonly IdCall[],
    problems: Problem[],
  ): ClassPlan[] {
    const included = nodes.length > 0 && this.settings.includes(source.fileName);
    const headers = new Set<string>();
    return nodes.map((node) => {
      // `idOf` compiles to a bare key, so its facts go in the record of the class around it, or of the file's first.
      const isInside = (call: ts.Node, owner: ts.Node): boolean => owner.pos <= call.pos && call.end <= owner.end;
      const own = ids.filter(([call]) => (nodes.find((each) => isInside(call, each)) ?? nodes[0]) === node);
      const reader = new ClassReader(this.#analysis, node, source, problems);
      const mentioned = own.map(([, type]) => type);
      const { role, name, ...plan } = reader.read(included, mentioned);
      const place = { role, file: this.#pathOf(source), line: lineOf(node) };
      let header = formatHeader({ ...place, name });
      for (let count = 2; headers.has(header); count++) header = formatHeader({ ...place, name: `${name}-${count}` });
      headers.add(header);
      return { ...plan, header };
    });
  }

  #id(call: ts.CallExpression, problems: Problem[]): IdCall[] {
    if (this.#analysis.decorators.identify(call.expression) !== 'idOf') return [];
    const [node] = call.typeArguments ?? [];
    const type = node && this.#analysis.types.read(node, NO_BINDINGS);
    if (!type) problems.push({ node: call, ...faults.idWithoutType() });
    else if (isOpen(type)) problems.push({ node, ...faults.idOfOpenType(textOf(node)) });
    else if (!hasKey(withoutMarker(type))) problems.push({ node, ...faults.idOfUnnamedType(textOf(node)) });
    else return [[call, type]];
    return [];
  }

  #callSite(call: ts.CallExpression, source: ts.SourceFile): [ts.CallExpression, (RecordText | undefined)[]][] {
    const { compiler } = this;
    const is = compiler.syntax;
    const method = lastName(is, call.expression)!;
    const isOurs = (node: ts.Node): boolean =>
      node.parent !== undefined && this.#analysis.names.ownName(node.parent) === 'ContainerBuilder';
    if (!call.arguments.some((each) => lastName(is, each)) || !compiler.declarationsAt(method).some(isOurs)) return [];
    const records = [...call.arguments].map((argument) => this.#foreignRecord(argument, source, lineOf(method)));
    return records.some(Boolean) ? [[call, records]] : [];
  }

  /** The record of a class from a declaration file, placed at the call that registers it. */
  #foreignRecord(argument: ts.Expression, source: ts.SourceFile, line: number): RecordText | undefined {
    const { compiler } = this;
    const { foreign, names, types, shapes } = this.#analysis;
    const is = compiler.syntax;
    const identifier = lastName(is, argument);
    if (!identifier) return undefined;
    const direct = compiler.declarationsAt(identifier);
    // Through a variable or a property, only its type tells which class it is.
    const declarations = foreign.declarationOf(direct) ? direct : this.#classBehind(argument);
    const node = foreign.declarationOf(declarations);
    if (!node) return undefined;
    // The name comes from the key, since a bundler may have renamed the declaration, as to `Store$1`.
    const name = decodeURIComponent(names.keyOf(node).split('#')[1]!);
    const header = formatHeader({ role: 'plain', file: this.#pathOf(source), line, name });
    if (isClass(is, node)) {
      const { key, body } = new ClassReader(this.#analysis, node, source, []).read(false);
      return { header, key, body: body.replaceAll('"line":0,', `"line":${line},`) };
    }
    const type = types.named(declarations, ownParameters(node), NO_BINDINGS) as Declared;
    return { header, key: keyOf(type), body: JSON.stringify(shapes.shapeOf(type)) };
  }

  #classBehind(argument: ts.Expression): readonly ts.Node[] {
    const { compiler } = this;
    const type = compiler.checker.getTypeAtLocation(argument);
    const declarations = compiler.instanceKind(type) ? [] : compiler.declarationsOf(type.getSymbol());
    return declarations.some(compiler.syntax.isClassDeclaration) ? declarations : [];
  }
}
