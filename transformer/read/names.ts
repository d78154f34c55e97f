import type ts from 'typescript';
import { isDeclarations, isInstalled, isPlainJavaScript } from '../../src/base/module-paths.js';
import type { Compiler } from './compiler.js';
import type { Exports } from './exports.js';
import { compareText, memo } from './memo.js';
import { dependsOnTenon, type Package, type Packages } from './packages.js';
import { relativePath } from './paths.js';
import { isClass, nameOf, walk } from './syntax.js';

const GLOBAL = 'globalThis';

/** Where a declaration is, and the dotted name that leads to it there. */
export type Place =
  | { readonly scope: 'global' | 'file' | 'local'; readonly path: readonly string[] }
  | { readonly scope: 'ambient'; readonly module: string; readonly path: readonly string[]; readonly own: string };

/** How a declaration is imported from its package. An empty name means the module itself, as with `export =`. */
export interface PublicName {
  readonly specifier: string;
  readonly name: string;
}

const escape = (text: string): string =>
  text.replace(/[<>,"$#%]/g, (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`);

const join = (origin: string, path: readonly string[]): string => `${escape(origin)}#${escape(path.join('.'))}`;

/** Bundlers of declarations write `Store$1` or `Store_2` where two names meet, and `_default` for none. */
const beforeBundling = (name: string): string => name.replace(/(\$\d+|_\d+)$/, '').replace(/^_default$/, 'default');

/** Names declarations: the part of a key before its type arguments. */
export class Names {
  constructor(
    private readonly compiler: Compiler,
    private readonly packages: Packages,
    private readonly exports: Exports,
  ) {}

  /** The name of one of Tenon's own declarations, in any copy or build of Tenon. Undefined for all others. */
  readonly ownName = memo((declaration: ts.Node): string | undefined => {
    const { fileName } = declaration.getSourceFile();
    const { name, root } = this.packages.of(fileName);
    const ours = name === 'tenon-di' && /^(dist\/\w+\/types\/)?src\//.test(relativePath(root, fileName));
    return ours ? nameOf(declaration) : undefined;
  });

  /** The main one of merged declarations: a class comes first, and a `declare module` augmentation last. */
  primary(declarations: readonly ts.Node[]): ts.Node {
    if (declarations.length === 1) return declarations[0]!;
    const rank = (node: ts.Node): number =>
      isClass(this.compiler.syntax, node) ? 0 : this.placeOf(node).scope === 'ambient' ? 2 : 1;
    return declarations.reduce((best, node) => (rank(node) < rank(best) ? node : best));
  }

  readonly keyOf = memo((declaration: ts.Node): string => {
    if (this.compiler.syntax.isSourceFile(declaration)) return join(this.#originOf(declaration.fileName), ['*']);
    const place = this.placeOf(declaration);
    if (place.scope === 'global') return join(GLOBAL, place.path);
    if (place.scope === 'ambient') {
      return join(place.module.replace(/^node:/, ''), place.path.length > 0 ? place.path : [place.own]);
    }
    const source = declaration.getSourceFile();
    const [top = '', ...inner] = place.path;
    const file = this.#fileOf(source, top);
    const owner = this.packages.of(file);
    const origin = this.#originOf(file);
    if (place.scope === 'local') return join(`${origin}~${this.#localsOf(source).get(declaration) ?? 0}`, place.path);

    const offered = this.publicName(file, top);
    if (offered?.name === 'default') return join(`${offered.specifier}/default`, [beforeBundling(top), ...inner]);
    if (offered?.name) return join(offered.specifier, [offered.name, ...inner]);
    if (offered) return join(offered.specifier, inner.length > 0 ? inner : [top]);
    const key = join(origin, place.path);
    return isDeclarations(file) ? this.#asShipped(owner, key, [beforeBundling(top), ...inner]) : key;
  });

  #originOf(file: string): string {
    return `${this.packages.of(file).name}/${this.packages.modulePathOf(file)}`;
  }

  /** Maps a referenced project's declaration file to its source, unless the name was bundled from another file. */
  #fileOf({ fileName }: ts.SourceFile, name: string): string {
    const source = this.packages.sourceOf(fileName);
    return source !== undefined && this.exports.declares(source, name) ? source : fileName;
  }

  /** The names under which a file exports one of its own top-level declarations. */
  exportedAs(file: string, local: string): readonly string[] {
    return this.exports.namesIn(file, file, local);
  }

  /** The first package entry that exports a top-level declaration, and its least nested name there. */
  publicName(file: string, local: string): PublicName | undefined {
    const owner = this.packages.of(file);
    const rank = (name: string): number => (name === beforeBundling(local) ? 0 : name === 'default' ? 2 : 1);
    for (const declarations of isDeclarations(file) ? [true, false] : [false]) {
      if (!declarations && isDeclarations(file) && isInstalled(file)) break;
      for (const { subpath, files } of this.packages.entriesOf(owner, declarations)) {
        const [name] = files
          .flatMap((entry) => this.exports.namesIn(entry, file, local))
          .sort((a, b) => a.split('.').length - b.split('.').length || rank(a) - rank(b) || compareText(a, b));
        if (name !== undefined) return { specifier: owner.name + subpath, name };
      }
    }
    return undefined;
  }

  /** Bundled declarations lose the file of an unexported type, so its key is looked up in the library's records. */
  #asShipped(owner: Package, key: string, path: readonly string[]): string {
    const matches = this.#shippedKeys(owner).filter((each) => each.endsWith(`#${escape(path.join('.'))}`));
    return matches.length === 1 && this.#isOnlyInBundle(owner, matches[0]!) ? matches[0]! : key;
  }

  /** False if the key's module is an entry or has its own declaration file: that is another type of the same name. */
  #isOnlyInBundle(owner: Package, key: string): boolean {
    const origin = key.slice(0, key.indexOf('#'));
    const taken = [
      ...this.packages.entriesOf(owner, true).map(({ subpath }) => subpath),
      ...this.#filesOf(owner)
        .filter(isDeclarations)
        .map((file) => `/${this.packages.modulePathOf(file)}`),
    ];
    return !taken.some((path) => escape(owner.name + path) === origin);
  }

  readonly #filesOf = memo(({ root }: Package) => this.packages.inputs.filesBelow(root));

  /** Whether it is declared by a built package whose code has records of format 1. */
  isFromFormat1(declaration: ts.Node): boolean {
    const { fileName, isDeclarationFile } = declaration.getSourceFile();
    return (
      isDeclarationFile && this.placeOf(declaration).scope === 'file' && this.#shipsFormat1(this.packages.of(fileName))
    );
  }

  readonly #shipsFormat1 = memo((owner: Package): boolean =>
    this.#filesOf(owner).some(
      (file) => isPlainJavaScript(file) && /["'`]tenon\/1 /.test(this.packages.inputs.text(file)),
    ),
  );

  readonly #shippedKeys = memo((owner: Package): string[] => {
    if (!dependsOnTenon(owner)) return [];
    const prefix = `${escape(owner.name)}/`;
    const keys = this.#filesOf(owner)
      .filter(isPlainJavaScript)
      .flatMap((file) => this.packages.inputs.text(file).match(/(?<=["'`<,])[^"'`<>,#\\\n]+#[^"'`<>,\\\s]+/g) ?? []);
    return [...new Set(keys.filter((key) => key.startsWith(prefix)))];
  });

  readonly placeOf = memo((declaration: ts.Node): Place => {
    const is = this.compiler.syntax;
    const name = this.nameOf(declaration);
    const path = [name];
    let node = declaration;
    if (is.isClassExpression(node) && is.isVariableDeclaration(node.parent)) node = node.parent;
    if (is.isVariableDeclaration(node)) node = node.parent.parent;
    for (node = node.parent; !is.isSourceFile(node); node = node.parent) {
      if (is.isModuleBlock(node)) continue;
      if (!is.isModuleDeclaration(node) && !is.isEnumDeclaration(node)) return { scope: 'local', path: [name] };
      if (is.isStringLiteral(node.name)) {
        const { statements } = (node as ts.ModuleDeclaration).body as ts.ModuleBlock;
        const whole = statements.find(is.isExportAssignment);
        const isWhole = whole?.isExportEquals && (whole.expression as ts.Identifier).text === path[0];
        return { scope: 'ambient', module: node.name.text, path: isWhole ? path.slice(1) : path, own: name };
      }
      if (node.name.text === 'global') return { scope: 'global', path };
      path.unshift(node.name.text);
    }
    const isModule = (node as { externalModuleIndicator?: unknown }).externalModuleIndicator !== undefined;
    return { scope: isModule || !node.isDeclarationFile ? 'file' : 'global', path };
  });

  /** A class expression is named after the variable that holds it. */
  nameOf(declaration: ts.Node): string {
    const is = this.compiler.syntax;
    if (!is.isClassExpression(declaration)) return nameOf(declaration) ?? 'default';
    const held = is.isVariableDeclaration(declaration.parent) ? nameOf(declaration.parent) : undefined;
    return held ?? nameOf(declaration) ?? 'anonymous';
  }

  /** Numbers the local declarations that share a name in one file, so that their keys differ. */
  readonly #localsOf = memo((source: ts.SourceFile) => {
    this.packages.inputs.readWhole.add(source.fileName);
    const is = this.compiler.syntax;
    const { InterfaceDeclaration, TypeAliasDeclaration, EnumDeclaration, VariableDeclaration } = is.SyntaxKind;
    const kinds = [InterfaceDeclaration, TypeAliasDeclaration, EnumDeclaration, VariableDeclaration];
    const counts = new Map<string, number>();
    const numbers = new Map<ts.Node, number>();
    walk(source, (node) => {
      if (!(isClass(is, node) || kinds.includes(node.kind)) || this.placeOf(node).scope !== 'local') return;
      const name = `${is.isVariableDeclaration(node) ? 'typeof ' : ''}${this.nameOf(node)}`;
      counts.set(name, (counts.get(name) ?? 0) + 1);
      numbers.set(node, counts.get(name)!);
    });
    return numbers;
  });
}
