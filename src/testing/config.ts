import { TenonError, WiringError, type Problem } from '../index.js';
import type { Bundle, ConfigSchema } from '../kernel/index.js';
import { firstDifference } from './assertions/compare.js';
import { fail } from './failure.js';
import { list, nearMatches, show } from './text.js';

/** The options of the config assertions. */
export interface ConfigAssertionOptions {
  /** Checks only this part of the schema, such as `servers.*.port`. The result holds nothing else. */
  branch?: string;
  /** Decides which `when@` blocks of a file count. Default: `test`. */
  environment?: string;
  /** The values for `param()` and `%name%`. */
  parameters?: Readonly<Record<string, unknown>>;
  /** The values for `env()` and `%env(NAME)%`. Default: `process.env`. */
  env?: Readonly<Record<string, string | undefined>>;
}

/** What one of the problems must have. */
export interface ExpectedProblem {
  /** The key, dotted, with or without the bundle's name before it. */
  path?: string;
  /** A part of the message, or a pattern. */
  message?: string | RegExp;
}

class ConfigFile {
  constructor(readonly path: string | URL) {}
}

/**
 * Stands for a file among the layers of a config assertion. For a bundle it is read as a kernel would read it; for a
 * bare schema the whole file is one layer. A relative path starts from the working directory.
 */
export const fromFile = (path: string | URL): unknown => new ConfigFile(path);

type Subject = Bundle | ConfigSchema;
type Outcome = { readonly result?: unknown; readonly problems: readonly Problem[] };

const bundleOf = (subject: Subject): Bundle | undefined =>
  '_zod' in Object(subject) ? undefined : (subject as Bundle);

/** Processes the layers. A mistake in the test, such as a missing file, throws rather than count as invalid config. */
async function outcomeOf(
  subject: Subject,
  layers: readonly unknown[],
  options: ConfigAssertionOptions,
): Promise<Outcome> {
  const bundle = bundleOf(subject);
  const schema = bundle ? bundle.schema : (subject as ConfigSchema);
  if (!schema?._zod || !Array.isArray(layers)) {
    const usage = 'A config assertion takes a zod 4 schema, or a bundle that has one, and then a list of layers.';
    throw new TenonError('invalid-definition', usage);
  }
  // Imported here, because it loads zod.
  const { processConfig, readConfigLayers } = await import('../config/index.js');
  const { environment = 'test', branch, parameters, env } = options;
  const files = layers.filter((layer) => layer instanceof ConfigFile);
  const read = new Map<unknown, unknown[]>();
  for (const file of files) read.set(file, await readConfigLayers(file.path, { bundle: bundle?.name, environment }));
  if (files.length > 0 && [...read.values()].every(({ length }) => length === 0)) {
    const paths = list(files.map(({ path }) => String(path)));
    fail(`config under the key "${bundle?.name}" in ${paths}`, `none for the environment "${environment}"`);
  }
  try {
    const all = layers.flatMap((layer: unknown) => read.get(layer) ?? [layer]);
    return { result: processConfig(schema, all, { branch, parameters, env }), problems: [] };
  } catch (error) {
    if (!(error instanceof WiringError)) throw error;
    return { problems: error.problems };
  }
}

const showProblems = (problems: readonly Problem[]): string =>
  `these problems:${problems.map(({ location: at, message }) => `\n  ${at ? `${at.file}:${at.line}  ` : ''}${message}`).join('')}`;

/** Rejects unless the layers merge into valid config. Resolves to that config. */
export async function assertConfigValid(
  subject: Bundle | ConfigSchema,
  layers: readonly unknown[],
  options: ConfigAssertionOptions = {},
): Promise<unknown> {
  const { result, problems } = await outcomeOf(subject, layers, options);
  return problems.length > 0 ? fail('valid config', showProblems(problems)) : result;
}

/** Rejects unless the layers are invalid, with one problem that has both the `path` and the `message`. */
export async function assertConfigInvalid(
  subject: Bundle | ConfigSchema,
  layers: readonly unknown[],
  { path, message, ...options }: ExpectedProblem & ConfigAssertionOptions = {},
): Promise<void> {
  const { result, problems } = await outcomeOf(subject, layers, options);
  const at = path === undefined ? '' : ` at ${show(path)}`;
  const expected = `invalid config${at}${message === undefined ? '' : ` with the message ${show(message)}`}`;
  if (problems.length === 0) fail(expected, `valid config: ${show(result)}`);
  // Only layers from a file know their bundle, so only then does a path start with its name.
  const name = bundleOf(subject)?.name;
  const isAtPath = ({ path: actual }: Problem): boolean =>
    path === undefined || actual === path || (!!name && (actual === `${name}.${path}` || `${name}.${actual}` === path));
  const hasMessage = ({ message: actual }: Problem): boolean =>
    message === undefined || (typeof message === 'string' ? actual.includes(message) : actual.search(message) >= 0);
  if (problems.some((problem) => isAtPath(problem) && hasMessage(problem))) return;
  const paths = problems.some(isAtPath) ? [] : problems.flatMap((problem) => problem.path ?? []);
  fail(expected, showProblems(problems) + nearMatches(path ?? '', paths));
}

/** Rejects unless the layers are valid and give this result, defaults included. */
export async function assertConfigEquals(
  subject: Bundle | ConfigSchema,
  layers: readonly unknown[],
  expected: unknown,
  options: ConfigAssertionOptions = {},
): Promise<void> {
  const result = await assertConfigValid(subject, layers, options);
  const path = firstDifference(expected, result);
  if (!path) return;
  fail(`the config ${show(expected)}`, show(result) + (path.length > 0 ? `\nThey differ at: ${path.join('.')}` : ''));
}
