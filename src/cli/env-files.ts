import { parseEnv } from 'node:util';
import { readText } from '../../transformer/hosts/source-text.js';
import { SetupError } from '../../transformer/read/setup-error.js';

function textOf(file: string): string {
  try {
    return readText(file).replace(/\r\n?/g, '\n');
  } catch (error) {
    throw new SetupError(`--env-file cannot read ${file}: ${(error as Error).message}`);
  }
}

/** A comment, a blank line or an assignment, whose quoted value may span lines. */
const ENTRY =
  /[ \t]*(?:#.*|(?:export[ \t]+)?[\w.-]+[ \t]*=[ \t]*(?:"[^"]*".*|'[^']*'.*|`[^`]*`.*|(?![ \t"'`]).*))?(?:\n|$)/y;

/** Node's parser refuses nothing: it drops a line that it does not understand, or joins it to the next name. */
function variablesIn(file: string): NodeJS.Dict<string> {
  const text = textOf(file);
  const variables: NodeJS.Dict<string> = {};
  for (let at = 0; at < text.length; at = ENTRY.lastIndex) {
    ENTRY.lastIndex = at;
    const entry = ENTRY.exec(text)?.[0].trim();
    const refuse = (fault: string): never => {
      throw new SetupError(`${file}:${text.slice(0, at).split('\n').length} ${fault}`);
    };
    if (entry === undefined) refuse('is not of the form NAME=value, or leaves a quote open.');
    else if (entry.startsWith('#')) continue;
    else if (/[\0\uFFFD]/.test(entry)) refuse('is not valid UTF-8. Save the file as UTF-8.');
    else Object.assign(variables, parseEnv(`${entry}\n`));
  }
  return variables;
}

/** As `node --env-file` does: a later file wins over an earlier one, and the environment over both. */
export function loadEnvFiles(files: readonly string[]): void {
  const variables = Object.assign({}, ...files.map(variablesIn)) as NodeJS.Dict<string>;
  for (const [name, value] of Object.entries(variables)) process.env[name] ??= value;
}
