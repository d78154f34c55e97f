import type { Problem } from '../../base/errors.js';
import type { SourceProject } from '../../kernel/dump/render.js';
import type { OutputPlace } from '../output-places.js';
import type { EditorReport } from './editor-report.js';
import type * as Result from './results.js';

export type ListKind = 'services' | 'tags' | 'parameters' | 'variables' | 'bundles' | 'passes';

/** What each command asks of an application, and the answer, which is also what `--json` prints. */
export interface Tasks {
  check: { input: object; result: Result.Check };
  editor: { input: object; result: EditorReport };
  list: { input: { kind: ListKind; text?: string; tag?: string; removed?: boolean }; result: Result.Listing };
  explain: { input: { service: string }; result: Result.Explanation };
  graph: { input: { service?: string }; result: Result.Graph };
  config: { input: { bundle?: string }; result: Result.Config };
  reference: { input: { bundle?: string }; result: { reference: string } };
  schema: { input: { bundle?: string }; result: Result.JsonSchema };
  dump: {
    input: {
      file: string;
      entries: readonly string[];
      /** `refresh` and `check` treat a dump as up to date if only line numbers differ. */
      mode: 'write' | 'refresh' | 'check';
      places: readonly OutputPlace[];
      project?: SourceProject;
    };
    result: Result.Dump;
  };
}

export type TaskName = keyof Tasks;

export interface Request<Name extends TaskName = TaskName> {
  readonly task: Name;
  readonly input: Tasks[Name]['input'];
  /** The application's module, as an absolute path. */
  readonly app: string;
  readonly environment: string | undefined;
}

/** Without a result, `problems` says why the task failed. With one, it lists the problems in the wiring. */
export interface Reply<Name extends TaskName = TaskName> {
  readonly result?: Tasks[Name]['result'];
  readonly problems: readonly Problem[];
  /** What to watch. Set only for a dump in `refresh` mode. */
  readonly inputs?: Inputs;
}

/** What the wiring was built from, as far as it got. Installed packages are left out. */
export interface Inputs {
  /** The modules that were loaded. */
  readonly modules: readonly string[];
  /** The files that were read. */
  readonly files: readonly string[];
  /** The folders in which a new file may be found. */
  readonly folders: readonly string[];
}

/** With this argument and an application's path, the process loads the compiler and the kernel first, and then waits for its request. */
export const STAND_BY = '--stand-by';

/**
 * The request comes on standard input. The reply has its own descriptor, apart from what the application prints. It is one
 * line of JSON, which a line with an early part of the result may precede.
 */
export const REPLY_DESCRIPTOR = 3;
