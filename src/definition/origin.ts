import { dirname, isAbsolute, join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { ClassRecord } from '../annotations/class-record.js';
import { parseHeader } from '../annotations/record-format.js';
import type { Location, Problem } from '../base/errors.js';
import { packageOf } from '../types/key.js';
import { existsSync } from './built-ins.js';
import { packageIn } from './packages.js';

/** Where something was declared. It becomes a `Location` only when shown, since that is slow. */
export type Origin =
  | Location
  /** Without a line: the class's own. `module` is the file that it was loaded from, where known. */
  | { readonly record: ClassRecord; readonly module?: string; readonly line?: number; readonly file?: string }
  | { readonly stack?: string };

/** The place from which `callee` was called. */
export function callerOf(callee: (...args: never[]) => unknown): Origin {
  const origin = {};
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = 1;
  Error.captureStackTrace(origin, callee);
  Error.stackTraceLimit = limit;
  return origin;
}

/** The files and lines in a stack trace, innermost first. */
export function framesOf(stack: string): Location[] {
  return [...stack.matchAll(/^\s+at (?:async )?(?:[^(\n]*? \()?(.+?):(\d+):\d+\)?$/gm)].map(([, file, line]) => ({
    file: file!.startsWith('file:') ? fileURLToPath(file!) : file!,
    line: Number(line),
  }));
}

/** From the working directory where the file is inside it, so that terminals and editors can follow the path. */
export function displayPath(file: string): string {
  if (!isAbsolute(file)) return file;
  const path = relative(process.cwd(), file);
  return path.startsWith(`..${sep}`) || path === '..' || isAbsolute(path) ? file : path || '.';
}

/** A record names its file from its package's root. This looks for that root at or above the folder. */
function rootOf(packageName: string, file: string, folder: string): string | undefined {
  for (let at = folder; ; at = dirname(at)) {
    const installed = join(at, 'node_modules', packageName);
    if (isNamed(packageName) ? packageIn(at)?.name === packageName : existsSync(join(at, file))) return at;
    if (isNamed(packageName) && existsSync(installed)) return installed;
    if (dirname(at) === at) return undefined;
  }
}

/** `_` stands for no package at all. */
const isNamed = (packageName: string): boolean => packageName !== '' && packageName !== '_';

/** Turns origins into locations for one application. */
export class Locations {
  readonly #paths = new Map<string, string>();
  readonly #roots = new Map<string, string | undefined>();

  constructor(private readonly root: string) {}

  of(origin: Origin | undefined): Location | undefined {
    if (!origin) return undefined;
    if (!('record' in origin)) {
      const location = 'line' in origin ? origin : framesOf(origin.stack ?? '')[0];
      return location && { file: displayPath(location.file), line: location.line };
    }
    const header = parseHeader(origin.record.header);
    // Reflection knows the module, but no line.
    if (header.line === 0) return origin.module ? { file: displayPath(origin.module), line: 1 } : undefined;
    const [name, file] = [packageOf(origin.record.key), origin.file ?? header.file];
    const folder = origin.module ? dirname(origin.module) : this.root;
    const memo = `${name}\0${file}\0${folder}`;
    if (!this.#paths.has(memo)) {
      const search = isNamed(name) ? `${name}\0${folder}` : memo;
      if (!this.#roots.has(search)) this.#roots.set(search, rootOf(name, file, folder));
      this.#paths.set(memo, displayPath(join(this.#roots.get(search) ?? '', file)));
    }
    return { file: this.#paths.get(memo)!, line: origin.line ?? header.line };
  }

  problem(code: string, message: string, origin: Origin | undefined): Problem {
    const location = this.of(origin);
    return location ? { code, message, location } : { code, message };
  }

  /** `file:line`, or nothing. */
  text(origin: Origin | undefined): string {
    const location = this.of(origin);
    return location ? `${location.file}:${location.line}` : '';
  }

  /** A location that is the same on every machine, for generated code. */
  portable(origin: Origin | undefined): Location | undefined {
    if (origin && 'record' in origin) {
      const header = parseHeader(origin.record.header);
      return header.line === 0 ? undefined : { file: origin.file ?? header.file, line: origin.line ?? header.line };
    }
    const location = origin && ('line' in origin ? origin : framesOf(origin.stack ?? '')[0]);
    if (!location || !isAbsolute(location.file)) return location;
    const path = relative(this.root, location.file).replaceAll(sep, '/');
    // Further up than a sibling folder, the path would spell out this machine's layout.
    return /^(\.\.\/){3}|^\w:/.test(path) ? undefined : { file: path, line: location.line };
  }
}
