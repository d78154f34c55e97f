import { dirname, resolve } from 'node:path';
import type { BootOptions } from '../base/container.js';
import { TenonError, type Problem } from '../base/errors.js';
import type { Class } from '../base/key.js';
import { isModule } from '../base/module-paths.js';
import { didYouMean } from '../base/nearest.js';
import { listOf } from '../base/plain-data.js';
import type { ContainerBuilder } from '../definition/builder.js';
import { statSync } from '../definition/built-ins.js';
import type { Bundle } from '../definition/bundle.js';
import { pathOf } from '../discovery/module-files.js';
import { overEnvFiles } from '../runtime/node-env-files.js';

/** Where an application's services and configuration come from. */
export interface KernelOptions extends BootOptions {
  /** A module's URL or a directory: what relative paths start from. */
  root: string | URL;
  /** Directories or globs. One pattern serves the sources and their build output alike. */
  scan?: string | readonly string[];
  /** Directories or globs that `scan` leaves out. */
  exclude?: readonly string[];
  /** YAML, JSON or TypeScript files, globs, or a directory. */
  config?: string | readonly string[];
  /** In order. With `when`, a bundle is active only in those environments, or with `!` in all others. */
  bundles?: readonly (Bundle | { bundle: Bundle; when: string | readonly string[] })[];
  /** The names of outer scopes, such as `tenant`, outermost first. */
  scopes?: readonly string[];
  /** Files such as `.env`, from `root`. A later one wins, a real variable wins over all, and a missing file is skipped. */
  envFiles?: string | readonly string[];
  /** Default: `NODE_ENV`, else `development`. */
  environment?: string;
  /** The parameter `kernel.debug`. Default: true, unless the environment is `production` or `prod`. */
  debug?: boolean;
  /** `public`: whether `get` serves a service that does not say. Default: true. */
  defaults?: { public?: boolean };
  /** Short names for `class:` in YAML, beside `./file.js#Export` and `package#Export`. */
  classes?: Readonly<Record<string, Class>>;
  /** Accept classes built without the transformer, through `emitDecoratorMetadata`. */
  reflection?: boolean;
  /** A folder in which `boot()` keeps the compiled container, and reuses it for an equal build that runs no hook of yours. */
  cacheDir?: string;
  /** Runs after the scan and the config files, and may be asynchronous. */
  configure?: (builder: ContainerBuilder) => unknown;
  /** Gets each warning of a compilation. Default: `process.emitWarning`. */
  onWarning?: (warning: Problem) => void;
}

const isText = (value: unknown): boolean => typeof value === 'string';
const isObject = (value: unknown): boolean => typeof value === 'object' && value !== null;
const TEXTS = ['a text or a list of texts', (value: unknown): boolean => listOf(value).every(isText)] as const;
const FLAG = ['true or false', (value: unknown): boolean => typeof value === 'boolean'] as const;
const FUNCTION = ['a function', (value: unknown): boolean => typeof value === 'function'] as const;
const DURATION = ['milliseconds', (value: unknown): boolean => typeof value === 'number' && value >= 0] as const;

const EXPECTED: Record<keyof KernelOptions, readonly [string, (value: unknown) => boolean]> = {
  root: ['import.meta.url or a directory', (value) => isText(value) || isObject(value)],
  scan: TEXTS,
  exclude: TEXTS,
  config: TEXTS,
  bundles: ['a list', Array.isArray],
  scopes: [
    'a list of different names',
    (value) => Array.isArray(value) && new Set(value.filter((it) => isText(it) && it)).size === value.length,
  ],
  envFiles: TEXTS,
  environment: ['a text', isText],
  debug: FLAG,
  env: ['an object', isObject],
  defaults: ['an object', isObject],
  classes: ['an object', isObject],
  reflection: FLAG,
  cacheDir: ['a path', isText],
  configure: FUNCTION,
  onWarning: FUNCTION,
  startTimeout: DURATION,
  stopTimeout: DURATION,
};

/** Checks the options at run time, for callers in plain JavaScript. */
export function validateOptions(options: KernelOptions): void {
  for (const [name, value] of Object.entries<unknown>({ root: undefined, ...(options as object) })) {
    if (!Object.hasOwn(EXPECTED, name)) {
      const hint = didYouMean(name, Object.keys(EXPECTED));
      throw new TenonError('config-invalid', `A kernel has no option "${name}".${hint}`);
    }
    const [expected, isValid] = EXPECTED[name as keyof KernelOptions];
    if ((value !== undefined || name === 'root') && !isValid(value)) {
      throw new TenonError('config-invalid', `The kernel's option "${name}" must be ${expected}.`);
    }
  }
}

/** The folder that a `root` option stands for, and the module if it names one. */
export function resolveRoot(root: string | URL): { readonly directory: string; readonly module?: string } {
  const path = pathOf(root);
  const stats = statSync(path, { throwIfNoEntry: false });
  const isFile = stats ? stats.isFile() : isModule(path);
  return isFile ? { directory: dirname(path), module: path } : { directory: resolve(path) };
}

/** The variables, with those of `envFiles` beneath them. */
export function variablesOf({ root, env = process.env, envFiles }: KernelOptions): NonNullable<BootOptions['env']> {
  return envFiles === undefined ? env : overEnvFiles(resolveRoot(root).directory, listOf(envFiles), env);
}

export const environmentOf = (options: KernelOptions): string =>
  options.environment ?? (variablesOf(options).NODE_ENV || 'development');

function emitWarning({ code, message, location }: Problem): void {
  const text = location ? `${location.file}:${location.line}  ${message}` : message;
  process.emitWarning(text, { type: 'TenonWarning', code });
}

export const warn = ({ onWarning = emitWarning }: KernelOptions, warning: Problem): void => onWarning(warning);
