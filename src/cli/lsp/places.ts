import { resolve } from 'node:path';
import type { Location as EditorLocation } from 'vscode-languageserver';
import type { Location } from '../../base/errors.js';
import type { Application } from './application.js';
import type { Files, Source } from './files.js';
import type { Declaration } from './outline.js';

/** A place of a report in the text that the editor has now. */
export interface Place {
  readonly source: Source;
  readonly line: number;
  readonly declaration: Declaration | undefined;
}

/** Turns the lines and names in one application's report into places in the editor. */
export class Places {
  constructor(
    readonly files: Files,
    readonly application: Application,
  ) {}

  fileOf({ file }: Location): string {
    return resolve(this.application.folder, file);
  }

  of(location: Location, name?: string): Place {
    const [file, { line }] = [this.fileOf(location), location];
    const source = this.files.current(file);
    return { source, line, declaration: source.twinOf(this.files.saved(file).declarationAt(line, name)) };
  }

  /** Whether the report means this declaration. */
  is(location: Location | undefined, name: string | undefined, source: Source, declaration: Declaration): boolean {
    // A constructor's overloads share the paths of their parameters.
    return (
      !!location &&
      this.fileOf(location) === source.file &&
      this.of(location, name).declaration?.path === declaration.path
    );
  }

  link(location: Location, name?: string): EditorLocation {
    const { source, line, declaration } = this.of(location, name);
    return { uri: source.uri, range: source.rangeOf(declaration?.nameSpan ?? source.spanOfLine(line)) };
  }
}
