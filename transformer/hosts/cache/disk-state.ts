import { lstatSync, readdirSync, readFileSync, realpathSync, type Dirent, type Stats } from 'node:fs';
import { isModule } from '../../../src/base/module-paths.js';
import { statOf } from '../../read/disk.js';
import { digestOf } from './folder.js';

/**
 * A question about the disk. `file`: its content. `kind`: whether a path is a file, a folder or nothing. `folder`: the
 * names in it that an import could mean. `packages`: which packages a `node_modules` has, and when each was installed.
 */
export type Input = `${'file' | 'kind' | 'folder' | 'packages'} ${string}`;

/** The digest is empty for what is missing. While `stat` stays the same, so does the digest, and it is not computed again. */
export type Answer = readonly [digest: string, stat?: string];
export type Answers = Record<Input, Answer>;

export const pathOfInput = (input: Input): string => input.slice(input.indexOf(' ') + 1);

/** File times lag behind the clock: by a tick of the kernel, or by two seconds on a file system that keeps no fractions. */
const isBefore = ({ ctimeMs }: Stats, time: number): boolean => ctimeMs + (ctimeMs % 1000 === 0 ? 2000 : 20) < time;

/** No tool can set `ctime`, so it shows even a change that keeps the size and the time of modification. */
const statText = ({ ino, size, mtimeMs, ctimeMs }: Stats): string => `${ino} ${size} ${mtimeMs} ${ctimeMs}`;

function targetOf(link: string): string {
  try {
    return realpathSync.native(link);
  } catch {
    return '';
  }
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

function packagesIn(folder: string): string[] {
  return entriesOf(folder).flatMap((entry) => {
    const path = `${folder}/${entry.name}`;
    if (entry.name.startsWith('.')) return [];
    if (entry.name.startsWith('@')) return packagesIn(path);
    return `${path} ${entry.isSymbolicLink() ? targetOf(path) : lstatSync(path, { throwIfNoEntry: false })?.ctimeMs}`;
  });
}

const mayBeImported = (entry: Dirent): boolean =>
  entry.isFile() ? isModule(entry.name) || entry.name.endsWith('.json') : !/^(\.|node_modules$)/.test(entry.name);

const digestOfList = (lines: string[]): string => (lines.length > 0 ? digestOf(lines.sort().join('\n')) : '');

function contentOf(file: string): string {
  try {
    return digestOf(readFileSync(file));
  } catch {
    return '';
  }
}

/** The disk at one moment, beside what an earlier run saw. */
export class DiskState {
  readonly answers: Answers = {};
  /** The inputs that have changed so lately that the compiler may have seen something else. */
  readonly unsure = new Set<Input>();

  readonly #justBefore: Answers = {};
  readonly #since: number;

  /** Make it before the compiler begins to read. `busy` are inputs whose times may well change while their answers do not. */
  constructor(
    private readonly earlier: Answers,
    busy: readonly Input[] = [],
  ) {
    if (busy.length > 0) {
      const before = new DiskState(earlier);
      for (const input of busy) this.#justBefore[input] = [before.digestOf(input)];
    }
    this.#since = Date.now();
  }

  digestOf(input: Input): string {
    return (this.answers[input] ??= this.#look(input))[0];
  }

  hasChanged(input: Input): boolean {
    return this.digestOf(input) !== this.earlier[input]?.[0];
  }

  #look(input: Input): Answer {
    const path = pathOfInput(input);
    const stats = statOf(path);
    if (input.startsWith('kind')) return [stats === undefined ? '' : stats.isDirectory() ? 'folder' : 'file'];
    if (!stats) return [''];
    const [known, stat] = [this.earlier[input], statText(stats)];
    if (known?.[1] === stat) return known;

    let digest: string;
    // What a link leads to, and what a package holds, can change while the folder stays as it is.
    let isStatEnough = input.startsWith('file');
    if (isStatEnough) digest = contentOf(path);
    else if (input.startsWith('packages')) digest = digestOfList(packagesIn(path));
    else {
      const entries = entriesOf(path).filter(mayBeImported);
      const describe = (entry: Dirent): string =>
        `${entry.name} ${entry.isSymbolicLink() ? targetOf(`${path}/${entry.name}`) : entry.isDirectory()}`;
      digest = digestOfList(entries.map(describe));
      isStatEnough = !entries.some((entry) => entry.isSymbolicLink());
    }
    const isSettled = isBefore(stats, this.#since);
    if (!isSettled && digest !== (this.#justBefore[input] ?? known)?.[0]) this.unsure.add(input);
    return isSettled && isStatEnough ? [digest, stat] : [digest];
  }
}

/** Whether the disk still gives all these answers. The files that are likeliest to have changed are looked at first. */
export function stillHolds(answers: Answers, likeliest: readonly string[] = []): boolean {
  const disk = new DiskState(answers);
  const inputs = [...likeliest.map((file): Input => `file ${file}`), ...(Object.keys(answers) as Input[])];
  return !inputs.some((input) => disk.hasChanged(input));
}
