import { existsSync } from 'node:fs';
import { basename, join, relative, resolve } from 'node:path';
import { listFolders, statOf } from '../../../transformer/read/disk.js';
import { SetupError } from '../../../transformer/read/setup-error.js';
import { isInstalled, mayAffectWiring } from '../../base/module-paths.js';
import { exportsKernel } from '../kernel-export.js';
import { appOf } from '../recorded-app.js';
import { Application, type RunSettings } from './application.js';

/** "Save all" and a checkout change many files at once. */
const QUIET_MILLISECONDS = 20;

/** The kernel's module of a package, if it has one. An unnamed `src/app.ts` may be a program, and must not be run. */
function kernelOf(folder: string): string | undefined {
  try {
    const { file, isRecorded } = appOf(folder);
    return isRecorded || (existsSync(file) && exportsKernel(file)) ? file : undefined;
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    console.error(error.message);
    return undefined;
  }
}

const packagesIn = (roots: readonly string[]): string[] =>
  [...listFolders(roots)].flatMap(([folder]) =>
    roots.includes(folder) || existsSync(join(folder, 'package.json')) ? resolve(folder) : [],
  );

/** The applications in the editor's folders. It runs those that a change may concern, one at a time. */
export class Workspace {
  readonly #applications = new Map<string, Application>();
  #packages: readonly string[] = [];
  readonly #due = new Set<Application>();
  #current: Application | undefined;
  #timer: NodeJS.Timeout | undefined;
  #isClosed = false;

  constructor(
    private roots: readonly string[],
    private readonly settings: RunSettings,
    private readonly onReport: () => void,
  ) {}

  get applications(): Application[] {
    return [...this.#applications.values()];
  }

  /** Looks for packages again. */
  open(roots = this.roots): void {
    this.roots = roots;
    this.#packages = packagesIn(roots);
    this.#findKernels();
  }

  changed(file: string): void {
    const name = basename(file);
    if (isInstalled(file)) return;
    if (!mayAffectWiring(file) && !name.includes('.env')) return this.#mayBeFolder(file);
    if (name === 'package.json') this.open();
    else this.#findKernels();
    for (const application of this.applications) if (application.mayDependOn(file)) this.#schedule(application);
  }

  #mayBeFolder(path: string): void {
    const isHidden = this.roots.every((root) => /(^|[\\/])(\.|node_modules$)/.test(relative(root, path)));
    const isFolder = !isHidden && statOf(path)?.isDirectory();
    const concerned = this.applications.filter((it) => it.hasReadFrom(path) || (isFolder && it.mayDependOn(path)));
    if (isFolder || concerned.length > 0) this.open();
    for (const application of concerned) if (this.#applications.has(application.file)) this.#schedule(application);
  }

  #findKernels(): void {
    const found = new Map(
      this.#packages.flatMap((folder) => [kernelOf(folder) ?? []].flat().map((file) => [file, folder] as const)),
    );
    for (const [file, application] of this.#applications) {
      // A half-typed file may no longer look like a kernel's.
      if (found.has(file) || (existsSync(file) && ![...found.values()].includes(application.folder))) continue;
      this.#drop(application);
      this.onReport();
    }
    for (const [file, folder] of found) {
      if (this.#applications.has(file)) continue;
      this.#applications.set(file, new Application(folder, file));
      this.#schedule(this.#applications.get(file)!);
    }
  }

  #drop(application: Application): void {
    application.interrupt();
    application.standDown();
    this.#due.delete(application);
    this.#applications.delete(application.file);
  }

  #schedule(application: Application): void {
    this.#due.add(application);
    if (application === this.#current) application.interrupt();
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => void this.#runDue(), QUIET_MILLISECONDS);
  }

  async #runDue(): Promise<void> {
    const [next] = this.#due;
    if (this.#current || !next || this.#isClosed) return;
    this.#due.delete(next);
    this.#current = next;
    await next.run(this.settings, this.onReport);
    this.#current = undefined;
    if (this.#due.size > 0) return this.#runDue();
    // A spare process holds a compiler, so only the application that is being worked on has one.
    for (const each of this.applications) each[each === next && !this.#isClosed ? 'standBy' : 'standDown']();
  }

  close(): void {
    this.#isClosed = true;
    for (const application of this.applications) this.#drop(application);
  }
}
