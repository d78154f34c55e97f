import type { BootOptions } from '../base/container.js';
import { encodingOf } from '../base/encodings.js';
import { messageOf, WiringError } from '../base/errors.js';
import { variableIn } from '../base/variable-tests.js';
import type { CreateContainer } from './boot.js';

type Variables = NonNullable<BootOptions['env']>;

/** A comment, a blank line or an assignment, whose quoted value may span lines. */
const ENTRY =
  /[ \t]*(?:#.*|(?:export[ \t]+)?[\w.-]+[ \t]*=[ \t]*(?:"[^"]*".*|'[^']*'.*|`[^`]*`.*|(?![ \t"'`]).*))?(?:\n|$)/y;

const invalid = (file: string, line: number, message: string): WiringError =>
  new WiringError([{ code: 'config-invalid', message, location: { file, line } }]);

function textOf(file: string): string {
  try {
    const bytes = process.getBuiltinModule('node:fs').readFileSync(file);
    // Joined files may have a byte-order mark at the start of a later line.
    return new TextDecoder(encodingOf(bytes))
      .decode(bytes)
      .replace(/\r\n?/g, '\n')
      .replace(/^\uFEFF+/gm, '');
  } catch (error) {
    const isUtf32 = error instanceof RangeError;
    throw invalid(
      file,
      1,
      isUtf32 ? 'This is UTF-32, or no text. Save the file as UTF-8.' : `The file cannot be read: ${messageOf(error)}`,
    );
  }
}

/** Reads one file with Node's parser. That refuses nothing: it drops a line that it does not understand, or joins it to the next. */
export function readEnvFile(file: string): Variables {
  const text = textOf(file);
  const entries: [string, string | undefined][] = [];
  for (let at = 0; at < text.length; at = ENTRY.lastIndex) {
    ENTRY.lastIndex = at;
    const entry = ENTRY.exec(text)?.[0].trim();
    const refuse = (message: string): never => {
      throw invalid(file, text.slice(0, at).split('\n').length, message);
    };
    if (entry === undefined) refuse('This line is not of the form NAME=value, or leaves a quote open.');
    else if (entry === '' || entry.startsWith('#')) continue;
    else if (/[\0\uFFFD]/.test(entry)) refuse('This line is not valid UTF-8. Save the file as UTF-8.');
    else {
      // Node's parser takes only spaces around the name.
      const plain = entry.replace(/^(?:export[ \t]+)?([\w.-]+)[ \t]*=[ \t]*/, '$1=');
      entries.push(...Object.entries(process.getBuiltinModule('node:util').parseEnv(`${plain}\n`)));
    }
  }
  return Object.fromEntries(entries);
}

/** The variables, with those of the files beneath them. It is a view, so that the test kit still sees which are read. */
export function overEnvFiles(root: string, files: readonly string[], env: Variables = process.env): Variables {
  const paths = files.map((file) => process.getBuiltinModule('node:path').resolve(root, file));
  const existing = paths.filter((path) => process.getBuiltinModule('node:fs').existsSync(path));
  const beneath = new Map(existing.flatMap((path) => Object.entries(readEnvFile(path))));
  const get = (name: string): string | undefined => variableIn(env, name) ?? beneath.get(name);
  const describe = (value: unknown): PropertyDescriptor | undefined =>
    value === undefined ? undefined : { value, enumerable: true, configurable: true };
  return new Proxy<Variables>(
    {},
    {
      get: (_, name) => get(name as string),
      has: (_, name) => get(name as string) !== undefined,
      getOwnPropertyDescriptor: (_, name) => describe(get(name as string)),
      ownKeys: () => [...new Set([...beneath.keys(), ...Object.keys(env)])],
    },
  );
}

/** Makes a dump read the kernel's `envFiles` at each start. */
export const withEnvFiles =
  (root: string, files: readonly string[], create: CreateContainer): CreateContainer =>
  async (options) =>
    create({ ...options, env: overEnvFiles(root, files, options?.env) });
