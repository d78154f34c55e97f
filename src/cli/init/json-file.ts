import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { applyEdits, type JSONPath, modify, parse, type ParseError, printParseErrorCode } from 'jsonc-parser';
import { SetupError } from '../../../transformer/hosts/project/index.js';
import { isPlainObject } from '../../base/plain-data.js';

/** A JSON file that is edited in place, so that its comments, order, indentation and line endings stay. */
export class JsonFile {
  readonly existed: boolean;
  readonly #path: string;
  readonly #mark: string;
  readonly #saved: string | undefined;
  #text: string;

  /** `initial` is its text where there is no such file. */
  constructor(path: string, initial: string) {
    this.#path = path;
    this.existed = existsSync(path);
    this.#saved = this.existed ? readFileSync(path, 'utf8') : undefined;
    if (this.#saved?.includes('\0')) this.#refuse(' is saved as UTF-16, and can only be edited as UTF-8');
    this.#mark = this.#saved?.startsWith('\uFEFF') ? '\uFEFF' : '';
    this.#text = this.#saved?.slice(this.#mark.length) ?? initial;
    const errors: ParseError[] = [];
    const value: unknown = parse(this.#text, errors, { allowTrailingComma: true, allowEmptyContent: true });
    if (errors[0]) {
      const line = this.#text.slice(0, errors[0].offset).split('\n').length;
      this.#refuse(`:${line} is not valid JSON (${printParseErrorCode(errors[0].error)})`);
    }
    if (value === undefined) this.#text += '\n{}\n';
    else if (!isPlainObject(value)) this.#refuse(' does not hold an object');
  }

  get(...path: string[]): unknown {
    return path.reduce((holder, key) => holder?.[key], parse(this.#text));
  }

  /** An index of -1 appends to a list. */
  set(path: JSONPath, value: unknown): void {
    const indent = /^[ \t]+(?=")/m.exec(this.#text)?.[0] ?? '  ';
    const formattingOptions = { insertSpaces: indent[0] === ' ', tabSize: indent[0] === ' ' ? indent.length : 4 };
    // A new last key would come between the old one and a comment that follows it on its line.
    const getInsertionIndex = /\/[/*] /.test(this.#text) ? () => 0 : undefined;
    try {
      this.#text = applyEdits(this.#text, modify(this.#text, path, value, { formattingOptions, getInsertionIndex }));
    } catch {
      this.#refuse(` has a value of the wrong type at "${path.slice(0, -1).join('.')}"`);
    }
  }

  save(): void {
    if (this.#mark + this.#text !== this.#saved) writeFileSync(this.#path, this.#mark + this.#text);
  }

  #refuse(fault: string): never {
    throw new SetupError(`${basename(this.#path)}${fault}. Mend it and run "tenon init" again. Nothing was changed.`);
  }
}
