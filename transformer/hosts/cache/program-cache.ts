import type ts from 'typescript';
import { isDeclarations, isInstalled, isJavaScript, isModule } from '../../../src/base/module-paths.js';
import type { ReaderInputs } from '../../read/inputs.js';
import { parentOf, pathInside } from '../../read/paths.js';
import type { Config } from '../config.js';
import type { Compilation } from '../engine.js';
import { DiskState, pathOfInput, stillHolds, type Answers, type Input } from './disk-state.js';
import { factsOf, type FileFacts } from './file-facts.js';
import { digestOf, type CacheFolder } from './folder.js';
import { busyAround, lookupsOf, surroundingsOf } from './lookups.js';
import { reachOfChanges } from './reach.js';
import { ANY_IMPORT, REQUIRE, unfollowedIn, type Unfollowed } from './unfollowed.js';

/** One program as the compiler last saw it, and what was made from it. */
interface State<Value> {
  /** The digest of the files that the tsconfig lists. */
  listed: string;
  /** Files that were asked for although the tsconfig does not list them. */
  extraRoots: string[];
  answers: Answers;
  /** A folder changed while it was being read, so only the compiler can tell whether the state holds. */
  isUnsure: boolean;
  /** The digest of the paths of the installed and ambient files, in their order. */
  shared: string;
  /** The inputs that any output may depend on. */
  common: Input[];
  /** What the imports of installed files lead to. */
  ofPackages: Unfollowed;
  /** The files of the project, with the declarations of linked packages. */
  files: Record<string, FileFacts>;
  /** What the reader has looked at besides the program. */
  read: Input[];
  /** The files whose lines or function bodies went into another file's output. */
  readWhole: string[];
  /** By file, then by variant. */
  values: Record<string, Record<string, Value>>;
}

const emptyState = <Value>(): State<Value> => ({
  ...{ listed: '', extraRoots: [], answers: {}, isUnsure: true, shared: '', common: [] },
  ...{ ofPackages: { targets: [], lookups: [] }, files: {}, read: [], readWhole: [], values: {} },
});

const isOwn = (file: string): boolean => !isInstalled(file) && !file.endsWith('.json') && !file.includes('://');

/** Adds to the set all that `next` leads to from it. */
function closure(files: Set<string>, next: (file: string) => readonly string[] | undefined): Set<string> {
  for (const file of files) for (const other of next(file) ?? []) files.add(other);
  return files;
}

/**
 * What was compiled from the files of one program. While nothing has changed on disk, it answers with no compiler. After a
 * change, `update` compares the compiler's new program with the old one, and keeps only what the change cannot reach.
 */
export class ProgramCache<Value> {
  #state: State<Value>;
  #isCurrent: boolean | undefined;
  #opened: { readonly inputs: ReaderInputs; readonly disk: DiskState } | undefined;
  #isSaved = true;

  /** `options` are those that the program is opened with. Without a folder it starts empty and is never stored. */
  constructor(
    private readonly folder: CacheFolder | undefined,
    private readonly config: Config,
    private readonly options: ts.CompilerOptions,
  ) {
    this.#state = folder?.read<State<Value>>(this.#id) ?? emptyState();
  }

  get #id(): unknown {
    const { files, settings, include, projectReferences } = this.config;
    return ['program', files[0], this.options, settings, include, projectReferences];
  }

  get #listed(): string {
    return digestOf(this.config.fileNames.join('\n'));
  }

  get extraRoots(): readonly string[] {
    return this.#state.extraRoots;
  }

  /** Undefined unless the file is in the program, and the state is known to hold. */
  factsOf(file: string): FileFacts | undefined {
    const { isUnsure, listed, answers, files } = this.#state;
    this.#isCurrent ??= !isUnsure && listed === this.#listed && stillHolds(answers, Object.keys(files));
    return this.#isCurrent ? files[file] : undefined;
  }

  get(file: string, variant = ''): Value | undefined {
    return this.factsOf(file) && this.#state.values[file]?.[variant];
  }

  set(file: string, value: Value, variant = ''): void {
    if (!this.#state.files[file]) return;
    (this.#state.values[file] ??= {})[variant] = value;
    this.#isSaved = false;
  }

  /** Has the compiler read the program, and takes that on. */
  update(open: () => Compilation, extraRoots: readonly string[] = []): Compilation {
    // A JavaScript file among the roots turns `allowJs` on, and with that imports lead elsewhere.
    const hasSameOptions = this.#state.extraRoots.some(isJavaScript) === extraRoots.some(isJavaScript);
    const old = this.#finish() && hasSameOptions ? this.#state : emptyState<Value>();
    const disk = new DiskState(old.answers, this.folder && busyAround(this.config.folder));
    const compilation = open();
    const { compiler, inputs } = compilation.reader;
    const all = compilation.files();
    const own = all.filter(isOwn);
    const factsWith = (isKnown: (file: string) => boolean): State<Value>['files'] => {
      const sources = own.filter((file) => !isKnown(file)).flatMap((file) => compiler.parse(file) ?? []);
      const fresh = new Map(factsOf(compiler, sources));
      return Object.fromEntries(own.map((file) => [file, (fresh.get(file) ?? old.files[file])!]));
    };
    // After a change to anything but the text of the project's files, any import may lead elsewhere.
    const hasMoved = old.isUnsure || changedAmong(old.answers, disk, (input) => !isOwnFile(input, old.files));
    let files = factsWith((file) => !hasMoved && file in old.files && !disk.hasChanged(`file ${file}`));
    const installed = all.filter((file) => !isOwn(file));
    const common = [...installed.map((file): Input => `file ${file}`), ...surroundingsOf(all)];
    const program = { all, own, options: this.options, project: this.config.folder };
    const hasSamePackages = !hasMoved && common.join() === old.common.join();
    const ofPackages = hasSamePackages ? old.ofPackages : unfollowedIn(installed.filter(isModule), ANY_IMPORT, program);
    const required = unfollowedIn(own.filter(isJavaScript), REQUIRE, program);
    const targets = new Set([...ofPackages.targets, ...required.targets]);
    const isSeenByAll = (file: string): boolean => targets.has(file) || this.#isSeenByAll(file, files[file]!);
    const shared = digestOf(all.filter((file) => !isOwn(file) || isSeenByAll(file)).join('\n'));
    const affected = shared === old.shared ? this.#affected(old, files, disk, isSeenByAll) : undefined;
    // So may it after a change to an ambient module.
    if (!affected && !hasMoved) files = factsWith(() => false);

    const isKept = (file: string): boolean =>
      !!affected && !affected.has(file) && old.files[file]!.text === files[file]?.text;
    const state: State<Value> = {
      ...(affected ? old : emptyState()),
      ...{
        listed: this.#listed,
        extraRoots: [...extraRoots],
        answers: disk.answers,
        shared,
        common,
        ofPackages,
        files,
      },
      values: Object.fromEntries(Object.entries(old.values).filter(([file]) => isKept(file))),
    };
    const folders = all.map((file): Input => `folder ${parentOf(file)}`);
    const needed = new Set([
      ...common,
      ...folders,
      ...state.read,
      ...ofPackages.lookups,
      ...required.lookups,
      ...lookupsOf(files, this.options, this.config.folder),
    ]);
    for (const file of own) needed.add(`file ${file}`);
    for (const input of needed) disk.digestOf(input);
    for (const input of Object.keys(disk.answers) as Input[]) if (!needed.has(input)) delete disk.answers[input];
    [this.#state, this.#opened, this.#isCurrent, this.#isSaved] = [state, { inputs, disk }, true, false];
    return compilation;
  }

  /** An installed package may reach declarations, and what lies outside the project, by ways that its text does not show. */
  #isSeenByAll(file: string, { isAmbient }: FileFacts): boolean {
    return isAmbient || isDeclarations(file) || pathInside(this.config.folder, file) === undefined;
  }

  /** The files that see a change in another. Undefined where it may reach them all. */
  #affected(
    old: State<Value>,
    files: State<Value>['files'],
    disk: DiskState,
    isSeenByAll: (file: string) => boolean,
  ): Set<string> | undefined {
    const isCompared = (input: Input): boolean => isOwnFile(input, old.files) && pathOfInput(input) in files;
    const others = [...old.common, ...old.read.filter((input) => !isCompared(input))];
    if (others.some((input) => disk.hasChanged(input))) return undefined;

    const reached = reachOfChanges(old.files, files, new Set(old.readWhole));
    // A package's entry gives its name to the types that it exports, whoever imports it. Only its own statements count.
    const entries = new Set(old.read);
    const isEntryChanged = (file: string): boolean =>
      entries.has(`file ${file}`) && JSON.stringify(old.files[file]?.names) !== JSON.stringify(files[file]!.names);
    return [...reached].some((file) => isEntryChanged(file) || isSeenByAll(file)) ? undefined : reached;
  }

  /** Adds what the reader has looked at so far. False if the compiler may have seen other files than the state says. */
  #finish(): boolean {
    if (!this.#opened) return true;
    const [state, { inputs, disk }] = [this.#state, this.#opened];
    const read: Input[] = [
      ...[...inputs.files].map((file): Input => `file ${file}`),
      ...[...inputs.folders].map((folder): Input => `folder ${folder}`),
      ...[...inputs.kinds.keys()].map((path): Input => `kind ${path}`),
    ];
    state.read = [...new Set([...state.read, ...read])];
    state.readWhole = [...new Set([...state.readWhole, ...inputs.readWhole])];
    for (const input of read) disk.digestOf(input);
    const unsure = [...disk.unsure].filter((input) => input in disk.answers);
    state.isUnsure = unsure.length > 0;
    const isAsRead = [...inputs.kinds].every(([path, kind]) => disk.digestOf(`kind ${path}`) === kind);
    return isAsRead && unsure.every((input) => input.startsWith('folder') && !state.read.includes(input));
  }

  save(): void {
    if (this.#isSaved || !this.folder) return;
    this.#isSaved = true;
    // The next run may never ask for that file, and must not see what it declares.
    const { extraRoots, files } = this.#state;
    if (this.config.fileNames.length > 0 && extraRoots.some((file) => files[file]?.isAmbient)) return;
    if (this.#finish()) this.folder.write(this.#id, this.#state);
  }

  /** The files, of those that it has read, that are no part of the program. */
  #filesRead(): string[] {
    const stored = this.#state.read.filter((input) => input.startsWith('file')).map(pathOfInput);
    return [...stored, ...(this.#opened?.inputs.files ?? [])];
  }

  /** The files whose change may change what this one compiles to. Of an installed package, only those that are imported. */
  dependenciesOf(file: string): string[] {
    const { files } = this.#state;
    const ambient = Object.keys(files).filter((each) => files[each]!.isAmbient);
    const imported = closure(new Set([file, ...ambient]), (each) => files[each]?.imports);
    return [...imported, ...this.#filesRead()].filter(Boolean);
  }

  /** All files that were read, apart from installed packages. */
  inputs(): string[] {
    const { common, answers } = this.#state;
    const data = common.filter((input) => input.startsWith('file') && answers[input]?.[0]).map(pathOfInput);
    return [...Object.keys(this.#state.files), ...data, ...this.#filesRead()].filter((file) => !isInstalled(file));
  }
}

const isOwnFile = (input: Input, files: State<unknown>['files']): boolean =>
  input.startsWith('file') && pathOfInput(input) in files;

const changedAmong = (answers: Answers, disk: DiskState, counts: (input: Input) => boolean): boolean =>
  (Object.keys(answers) as Input[]).some((input) => counts(input) && disk.hasChanged(input));
