import { readFileSync, statSync } from 'node:fs';
import { decodeStrictly, encodingOf } from '../../base/encodings.js';
import { messageOf } from '../../base/errors.js';
import { FileFault, LIMITS } from './data.js';

const SAVE = 'Save the file as UTF-8.';

const invalid = (message: string, file: string, line = 1): FileFault =>
  new FileFault('config-invalid', message, { file, line });

const lineAt = (text: string, offset: number): number => text.slice(0, offset).split(/\r\n?|\n/).length;

function decode(bytes: Buffer, file: string): string {
  const encoding = encodingOf(bytes);
  if (encoding === 'utf-32') throw invalid(`This is UTF-32, or no text at all. ${SAVE}`, file);
  try {
    return decodeStrictly(bytes);
  } catch {
    const lossy = new TextDecoder(encoding).decode(bytes);
    const message = `This line is not valid ${encoding.toUpperCase()}: the file may be in a legacy code page, such as Windows-1252. ${SAVE}`;
    throw invalid(message, file, lineAt(lossy, lossy.indexOf('\uFFFD')));
  }
}

function bytesOf(file: string): Buffer {
  try {
    if (statSync(file).size <= LIMITS.fileBytes) return readFileSync(file);
  } catch (error) {
    throw new FileFault('import-failed', `The file cannot be read: ${messageOf(error)}`, { file, line: 1 });
  }
  const message = `The file is larger than ${LIMITS.fileBytes / 2 ** 20} MiB. Split it.`;
  throw new FileFault('limit-exceeded', message, { file, line: 1 });
}

/** Reads a UTF-8 or UTF-16 file, and turns every line ending into `\n`. */
export function readText(file: string): string {
  // Concatenated files may have a byte-order mark at the start of a later line.
  const text = decode(bytesOf(file), file)
    .replace(/\r\n?/g, '\n')
    .replace(/^\uFEFF+/gm, '');
  if (text.trimStart().startsWith('```')) {
    throw invalid('The file starts with a Markdown fence. Remove the lines with "```".', file);
  }
  const control = /[^\P{Cc}\t\n]/u.exec(text);
  if (!control) return text;
  const code = control[0].charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
  const message = `This line holds the control character U+${code}. Remove it, or write "\\u${code}" in double quotes.`;
  throw invalid(message, file, lineAt(text, control.index));
}
