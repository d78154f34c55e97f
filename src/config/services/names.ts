import { readFileSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { TenonError } from '../../base/errors.js';
import type { Class, Key } from '../../base/key.js';
import {
  declarationsNameOf,
  isDeclarations,
  isModule,
  isSource,
  SOURCE_ENDINGS,
  withEveryEnding,
  withoutEnding,
} from '../../base/module-paths.js';
import { didYouMean, maySearch } from '../../base/nearest.js';
import type { Build, Context } from '../../definition/build.js';
import { displayPath } from '../../definition/origin.js';
import { packageIn } from '../../definition/packages.js';
import { followPath } from '../../discovery/exports.js';
import { modulesFor } from '../../discovery/foreign-classes.js';
import { currentHost } from '../../discovery/host.js';
import { importModule, type Exports } from '../../discovery/modules.js';
import { headOf, isTypeKey, packageOf } from '../../types/key.js';
import { nameOfKey } from '../../types/show.js';
import { packageFolderOf } from '../files/layout.js';
import { notFound, type FileLocator } from '../files/locate.js';
import { isFile } from '../files/search.js';
import { knownTypes } from './known-types.js';

const FORMS = 'Write ./file.js#Export or package#Export, or a name from the kernel\'s "classes".';

/** What `module#Export` leads to. */
interface Lookup {
  readonly module?: string | undefined;
  readonly exports?: Exports;
  readonly value?: Class | undefined;
}

const invalid = (message: string): TenonError => new TenonError('invalid-definition', message);
const splitName = (name: string): [string, string] => [
  name.slice(0, name.lastIndexOf('#')),
  name.slice(name.lastIndexOf('#') + 1),
];
const isPath = (specifier: string): boolean => /^\.\.?[/\\]|^file:\/\//.test(specifier) || isAbsolute(specifier);

/** Turns the names in one config file into classes, keys of types and ids. */
export class Names {
  readonly #lookups = new Map<string, Promise<Lookup>>();

  constructor(
    private readonly build: Pick<Build, 'settings' | 'classes' | 'inputs'>,
    private readonly context: Context,
    private readonly locator: FileLocator,
  ) {}

  /** A class, or any other exported function. */
  async class(name: string): Promise<Class> {
    const { classNames } = this.build.settings;
    if (Object.hasOwn(classNames, name)) return classNames[name]!;
    if (!isTypeKey(name))
      throw invalid(`There is no class "${name}".${this.#hint(name, Object.keys(classNames))} ${FORMS}`);
    const [specifier, exported] = splitName(name);
    const { module, exports, value } = await this.#lookup(name);
    if (value) return value;
    if (!module)
      throw notFound(`There is no package "${specifier}" for "${name}". Install it, or start a file's path with "./".`);
    const offered = Object.keys(exports ?? {});
    const hint = this.#hint(exported, offered) || ` It exports: ${offered.slice(0, 20).join(', ') || 'nothing'}.`;
    throw invalid(`${displayPath(module)} exports no class "${exported}".${hint}`);
  }

  /** A class, the key of an interface, or else the id as it stands. */
  async key(name: string): Promise<Key> {
    const { classNames } = this.build.settings;
    if (Object.hasOwn(classNames, name)) return classNames[name]!;
    if (!isTypeKey(name)) return name;
    if (name.includes('<')) return this.#generic(name);
    const { module, value } = await this.#lookup(name);
    return value ?? this.#interface(name, module);
  }

  /** As `key`, but a bare name such as `Mailer` works too if it is unique. `Repo` without `<>` means any `Repo<T>`. */
  async type(name: string): Promise<Key> {
    const key = await this.key(name);
    if (typeof key !== 'string' || key.includes('<')) return key;
    const known = [...knownTypes(this.build, this.context)];
    const found = known.filter(([head]) => (isTypeKey(key) ? head === key : nameOfKey(head) === key));
    if (found.length === 1) return found[0]![1];
    if (isTypeKey(key)) return key;
    if (found.length > 1) throw invalid(`Several types are called "${name}". ${FORMS}`);
    const names = known.map(([head]) => nameOfKey(head));
    throw invalid(`No service so far has a type "${name}".${this.#hint(name, names)} ${FORMS}`);
  }

  #hint(name: string, known: readonly string[]): string {
    return maySearch(this.build, known.length) ? didYouMean(name, known) : '';
  }

  async #generic(name: string): Promise<string> {
    let key = '';
    for (const token of name.split(/([<>,])/).map((it) => it.trim())) {
      key += isTypeKey(token) ? headOf(this.build.classes.idOf(await this.key(token))) : token;
    }
    return key;
  }

  /** An interface does not exist at run time, so its key is inferred from its file or the entry that exports it. */
  #interface(name: string, module: string | undefined): string {
    const [specifier, exported] = splitName(name);
    if (!module || !isAbsolute(module)) return name.replace(/^node:/, '');
    const folder = packageFolderOf(dirname(module)) ?? dirname(module);
    const owner = packageIn(folder)?.name ?? '';
    const [source = module] = this.locator.layout.inSource(module);
    const path = withoutEnding(relative(folder, source).replaceAll(sep, '/')).replace(/^(src|source|dist)\//, '');
    const guess = isPath(specifier) || this.locator.bundleOf(specifier) ? `${owner}/${path}#${exported}` : name;
    const namesakes = [...knownTypes(this.build, this.context).keys()].filter(
      (key) => packageOf(key) === owner && key.endsWith(`#${exported}`),
    );
    if (namesakes.includes(guess)) return guess;
    const declaring = [...withEveryEnding(source).filter(isSource), declarationsNameOf(module)].find(isFile);
    const text = declaring && readFileSync(declaring, 'utf8');
    const words = text?.split(/[^\p{ID_Continue}$]+/u);
    if (words && !words.includes(exported.split('.')[0]!) && !text!.includes('export *')) {
      throw invalid(`${displayPath(declaring!)} has no class or type "${exported}". Correct the name.`);
    }
    // If this file declares the type, rule out same-named types of other source files. A package entry's key may still
    // be the right one.
    const isDeclaredHere =
      text !== undefined && new RegExp(`\\b(interface|type)\\s+${exported.replace(/\W/g, '.')}\\b`).test(text);
    const candidates = namesakes.filter(
      (key) => !isDeclaredHere || !this.#isSourceKey(folder, key.slice(owner.length, key.indexOf('#'))),
    );
    return candidates.length === 1 ? candidates[0]! : guess;
  }

  #isSourceKey(folder: string, path: string): boolean {
    const files = ['src', '.'].flatMap((root) => SOURCE_ENDINGS.map((ending) => join(folder, root, path + ending)));
    return path !== '' && files.some(isFile);
  }

  #lookup(name: string): Promise<Lookup> {
    if (!this.#lookups.has(name)) this.#lookups.set(name, this.#import(...splitName(name)));
    return this.#lookups.get(name)!;
  }

  async #import(specifier: string, exported: string): Promise<Lookup> {
    const module = await this.#moduleOf(specifier);
    if (module === undefined || isDeclarations(module)) return { module };
    const { classes, inputs, settings } = this.build;
    const exports = await importModule(module, settings.callers);
    if (isAbsolute(module) && !classes.modules.has(module)) {
      classes.noteModule(module, exports);
      inputs.addFile(module);
    }
    const names = exported.split('.');
    const [value, path] = (names.some((it) => it in Function.prototype) ? undefined : followPath(exports, names)) ?? [];
    if (value) classes.noteSource(value, { module, path: path! });
    return { module, exports, value: value as Class | undefined };
  }

  async #moduleOf(specifier: string): Promise<string | undefined> {
    const [bundle] = this.locator.bundleOf(specifier) ?? [];
    if (isPath(specifier) || this.build.settings.bundles.get(bundle!)?.directory) {
      const path = resolve(...this.locator.split(specifier));
      const isPreferred = (file: string): number => Number(isSource(file) === (currentHost() !== undefined));
      const [file] = this.locator.layout.forCode(path).flatMap((place) => {
        const stems = isModule(place) ? [place] : [`${place}.js`, join(place, 'index.js')];
        const files = stems.flatMap(withEveryEnding).filter(isFile);
        files.sort((a, b) => isPreferred(b) - isPreferred(a));
        return [...files, ...[declarationsNameOf(place)].filter(isFile)];
      });
      if (file) return file;
      const cause = `There is no module "${specifier}": it would be at ${displayPath(path)}.`;
      if (isPath(specifier)) throw notFound(`${cause} A path starts from the config file.`);
    }
    const [module] = specifier === '' ? [] : await modulesFor(specifier, this.context.importing!.at(-1)!);
    return module;
  }
}
