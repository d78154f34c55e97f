import { SetupError } from '../../transformer/read/setup-error.js';
import type { WiringError } from '../base/errors.js';
import { readEnvFile } from '../runtime/node-env-files.js';

function variablesIn(file: string): ReturnType<typeof readEnvFile> {
  try {
    return readEnvFile(file);
  } catch (error) {
    const { message, location } = (error as WiringError).problems[0]!;
    throw new SetupError(`${file}:${location!.line} ${message.replace(/^This line |^The file /, '')}`);
  }
}

/** As `node --env-file` does: a later file wins over an earlier one, and the environment over both. */
export function loadEnvFiles(files: readonly string[]): void {
  const variables = Object.assign({}, ...files.map(variablesIn)) as NodeJS.Dict<string>;
  for (const [name, value] of Object.entries(variables)) process.env[name] ??= value;
}
