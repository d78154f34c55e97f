// What a plugin and the process that writes its dumps say to each other.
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
  /** Its text. The file may hold another by now, if a second tool dumps there for another environment. */
  readonly code: string | undefined;
  /** Why it could not be written. */
  readonly fault?: { readonly message: string; readonly location?: { readonly file: string; readonly line: number } };
  readonly wasWritten: boolean;
  /** The application's modules that were loaded to build the wiring. */
  readonly modules: readonly string[];
  /** Where a change may change the outcome. */
  readonly files: readonly string[];
  readonly folders: readonly string[];
}

/** Without an id, nobody asked: a file has changed. */
export interface DumpMessage {
  readonly id?: number;
  readonly outcome: DumpOutcome;
}

/** How the dump at `file` was made, if its text says so. */
export function recordedTarget(file: string, text: string): DumpTarget | undefined {
  const recipe = recipeOf(text);
  return recipe && { ...recipe, file, app: resolve(dirname(file), recipe.app), isRecorded: true };
}

export const unrecordedWarning = (file: string): string =>
  `${relative('.', file)} was dumped by an older Tenon, and nothing notices when it is out of date. Run "tenon dump" again.`;
