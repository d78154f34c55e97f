import type { Problem } from '../../base/errors.js';
import type { SourceProject } from '../../kernel/dump/render.js';
import type { OutputPlace } from '../output-places.js';
import type * as Result from './results.js';

export type ListKind = 'services' | 'tags' | 'parameters' | 'variables' | 'bundles' | 'passes';

/** What each command asks of an application, and the answer, which is also what `--json` prints. */
export interface Tasks {
  check: { input: object; result: Result.Check };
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
      /** `refresh` and `check` let a dump pass in which only line numbers have moved. */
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

/** Without a result, the problems say why there is none. With one, they are those of the wiring that it shows. */
export interface Reply<Name extends TaskName = TaskName> {
  readonly result?: Tasks[Name]['result'];
  readonly problems: readonly Problem[];
  /** For a dump that is kept fresh. */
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

/** With this argument the process loads the compiler first, and then waits for its request. */
export const STAND_BY = '--stand-by';

/** The request comes on standard input. The reply has a descriptor of its own, so nothing that is printed mixes with it. */
export const REPLY_DESCRIPTOR = 3;
