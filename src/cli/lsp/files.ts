import { realpathSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Range, TextDocuments } from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { findTypeScript } from '../../../transformer/hosts/load-engine.js';
import { Project } from '../../../transformer/hosts/project/index.js';
import { readText } from '../../../transformer/hosts/source-text.js';
import { slashed } from '../../../transformer/read/paths.js';
import { isModule } from '../../base/module-paths.js';
import { isInside } from '../output-places.js';
import { outlineOf, type Declaration, type Outline, type Span } from './outline.js';

const NOTHING: Outline = { declarations: [], imports: new Map(), types: new Map(), importsEnd: 0 };

function realPathOf(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return resolve(path);
  }
}

export const fileOfUri = (uri: string): string | undefined =>
  uri.startsWith('file:') ? realPathOf(fileURLToPath(uri)) : undefined;

/** One text of a file, with its declarations. */
export class Source {
  readonly document: TextDocument;

  constructor(
    readonly file: string,
    readonly uri: string,
    readonly text: string,
    readonly outline: Outline,
  ) {
    this.document = TextDocument.create(uri, '', 0, text);
  }

  rangeOf([start, end]: Span): Range {
    return { start: this.document.positionAt(start), end: this.document.positionAt(end) };
  }

  /** A line, from 1, without the white space around it. */
  spanOfLine(line: number): Span {
    const [start, end] = [line - 1, line].map((each) => this.document.offsetAt({ line: each, character: 0 }));
    const text = this.text.slice(start, end);
    return [start! + Math.max(0, text.search(/\S/)), start! + text.trimEnd().length];
  }

  /** As a record has it. A class with no name stands where it begins. */
  lineOf({ kind, name, nameSpan, span }: Declaration): number {
    return this.document.positionAt((kind === 'class' && name === 'default' ? span : nameSpan)[0]).line + 1;
  }

  /** The declaration that a report means by a line and a name, such as `deps.db` or `Makers.clock()`. */
  declarationAt(line: number, name = ''): Declaration | undefined {
    const onLine = this.outline.declarations.filter((each) => this.lineOf(each) === line);
    const own = name
      .replace(/<.*|\(\)$/s, '')
      .split('.')
      .at(-1);
    return onLine.find((each) => each.name === own) ?? onLine[0];
  }

  /** The innermost declaration whose name, decorator or, for a parameter or a property, any part is at the offset. */
  declarationAround(offset: number): Declaration | undefined {
    const covers = (span: Span | undefined): boolean => !!span && span[0] <= offset && offset <= span[1];
    return this.outline.declarations.findLast(
      ({ kind, nameSpan, span, decorators }) =>
        covers(nameSpan) || decorators.some((each) => covers(each.span)) || (kind === 'receiver' && covers(span)),
    );
  }

  /** The declaration that was this one in another text of the file. */
  twinOf(declaration: Declaration | undefined): Declaration | undefined {
    const { declarations } = this.outline;
    return declaration && declarations.includes(declaration)
      ? declaration
      : declarations.find(({ path }) => path === declaration?.path);
  }
}

/** The workspace's files as they are saved, and as the editor has them. Files are named by their real paths. */
export class Files {
  /** One for each installation of TypeScript. */
  readonly #projects = new Map<string, Project>();
  readonly #known = new Map<string, Source>();
  /** Each of the editor's folders by its real path, where it is behind a link. */
  readonly #roots = new Map<string, string>();

  constructor(private readonly documents: TextDocuments<TextDocument>) {}

  /** Returns the folder's real path. */
  addRoot(uri: string): string {
    const real = fileOfUri(uri)!;
    this.#roots.set(real, fileURLToPath(uri));
    return real;
  }

  #open(file: string): TextDocument | undefined {
    return this.documents.all().find(({ uri }) => fileOfUri(uri) === file);
  }

  uriOf(file: string): string {
    const [real, root] = [...this.#roots].find(([each]) => isInside(each, file)) ?? [];
    return this.#open(file)?.uri ?? pathToFileURL(root ? join(root, relative(real!, file)) : file).href;
  }

  saved(file: string): Source {
    let text = '';
    try {
      text = readText(file);
    } catch {
      // A library may come without its sources.
    }
    return this.#sourceOf('saved', file, text);
  }

  current(file: string): Source {
    const [text, saved] = [this.#open(file)?.getText(), this.saved(file)];
    return text === undefined || text === saved.text ? saved : this.#sourceOf('open', file, text);
  }

  #sourceOf(state: string, file: string, text: string): Source {
    const [id, uri] = [`${state} ${file}`, this.uriOf(file)];
    const known = this.#known.get(id);
    if (known?.text !== text || known.uri !== uri)
      this.#known.set(id, new Source(file, uri, text, this.#outlineOf(file, text)));
    return this.#known.get(id)!;
  }

  #outlineOf(file: string, text: string): Outline {
    if (!isModule(file) || text === '') return NOTHING;
    try {
      return this.projectOf(file).withTree(slashed(file), text, outlineOf);
    } catch (error) {
      // Without a parser, a finding still has its line.
      console.error(error);
      return NOTHING;
    }
  }

  projectOf(file: string): Project {
    const { folder } = findTypeScript(dirname(file));
    if (!this.#projects.has(folder)) this.#projects.set(folder, new Project({ cwd: dirname(file), cache: false }));
    return this.#projects.get(folder)!;
  }

  close(): void {
    for (const project of this.#projects.values()) project.close();
    this.#projects.clear();
  }
}
