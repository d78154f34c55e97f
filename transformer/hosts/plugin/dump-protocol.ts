// The messages between a bundler plugin and the process that writes its dumps.
import { dirname, relative, resolve } from 'node:path';
import { recipeOf } from '../../../src/base/dump-header.js';

/** A dump, and the flags of `tenon dump` that make it. */
export interface DumpTarget {
  readonly file: string;
  readonly app?: string | undefined;
  readonly env?: string | undefined;
  readonly entries?: readonly string[] | undefined;
  /** The flags come from the dump's own header. */
  readonly isRecorded?: boolean;
}

export interface DumpRequest {
  readonly id: number;
  readonly target: DumpTarget;
  /** Also keep it fresh from now on, and send the outcome of every run. */
  readonly watch: boolean;
}

export interface DumpOutcome {
  /** The dump's real path. */
  readonly file: string;
  /** The dump's text. The file itself may differ by now, if a second tool dumps there for another environment. */
  readonly code: string | undefined;
  /** Why it could not be written. */
  readonly fault?: { readonly message: string; readonly location?: { readonly file: string; readonly line: number } };
  readonly wasWritten: boolean;
  /** The application's modules that were loaded to build the wiring. */
  readonly modules: readonly string[];
  /** The files and folders to watch. */
  readonly files: readonly string[];
  readonly folders: readonly string[];
}

/** `id` is that of the request. A message without one reports a run that a file change started. */
export interface DumpMessage {
  readonly id?: number;
  readonly outcome: DumpOutcome;
}

/** The flags that made a dump, read from its header. Undefined if it has none. */
export function recordedTarget(file: string, text: string): DumpTarget | undefined {
  const recipe = recipeOf(text);
  return recipe && { ...recipe, file, app: resolve(dirname(file), recipe.app), isRecorded: true };
}

export const unrecordedWarning = (file: string): string =>
  `${relative('.', file)} was dumped by an older Tenon, and nothing notices when it is out of date. Run "tenon dump" again.`;
