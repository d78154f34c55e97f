import { join, relative, resolve } from 'node:path';
import type { Key } from '../../base/key.js';
import { withEveryEnding } from '../../base/module-paths.js';
import { takesGiven } from '../../definition/arguments.js';
import type { Build, Context } from '../../definition/build.js';
import { ContainerBuilder } from '../../definition/builder.js';
import { isOfType } from '../../definition/candidates.js';
import type { Definition } from '../../definition/definition.js';
import { INNER_SUFFIX } from '../../definition/lookup.js';
import { exists, register } from '../../definition/registration.js';
import { inlineSpecOf } from '../../definition/spec-editor.js';
import { SpecDraft, type Spec } from '../../definition/spec.js';
import { scannedModuleOf } from '../../discovery/define-found.js';
import { headOf, isTypeKey } from '../../types/key.js';
import { placeOf, textIn, type Data } from '../files/data.js';
import type { Faults } from '../files/faults.js';
import { FileLocator } from '../files/locate.js';
import { DataReader } from '../files/reader.js';
import { fixedPartOf, isGlob, statsOf } from '../files/search.js';
import { Arguments } from './arguments.js';
import { KEYS, REFUSED } from './keys.js';
import { Names } from './names.js';
import { Settings, type Fields } from './settings.js';

/** Loads one `services` block. Its `_defaults` and `_instanceof` apply to this block only. */
class ServicesBlock {
  readonly #reader: DataReader;
  readonly #locator: FileLocator;
  readonly #names: Names;
  readonly #args: Arguments;
  readonly #settings: Settings;
  /** Each definition of the block, with the keys written in its own entry. */
  readonly #defined = new Map<Spec, Fields>();
  readonly #rules: { readonly template: Spec; readonly settings: Partial<Spec> }[] = [];
  #defaults: Partial<Spec> = {};

  constructor(
    private readonly build: Build,
    private readonly context: Context,
  ) {
    this.#reader = new DataReader(build, 'invalid-definition');
    this.#locator = new FileLocator(build, context);
    this.#names = new Names(build, context, this.#locator);
    this.#args = new Arguments(this.#reader, this.#names, (data) => this.#inline(data));
    this.#settings = new Settings(this.#reader, this.#names, this.#args);
  }

  #builder(data: Data): ContainerBuilder {
    return new ContainerBuilder(this.build, { ...this.context, origin: placeOf(data) });
  }

  async load(entries: Fields, faults: Faults): Promise<void> {
    const attempt = (data: Data, step: () => unknown): Promise<void> => faults.attempt(placeOf(data), step);
    // Import all classes first, since their records make interfaces known. Errors are ignored here and reported below.
    for (const [id, data] of entries) {
      const name = (data.kind === 'map' && textIn(data.entries.get('class'))) || id;
      if (isTypeKey(name)) await this.#names.class(name).catch(() => undefined);
    }
    const [defaults, rules] = [entries.get('_defaults'), entries.get('_instanceof')];
    if (defaults)
      await attempt(defaults, () => (this.#defaults = this.#settings.simple(this.#defaultFields(defaults))));
    for (const [id, data] of entries)
      if (data !== defaults && data !== rules) await attempt(data, () => this.#entry(id, data));
    // Read these last, so that they can name the types of classes that a `resource` entry found.
    if (defaults) await attempt(defaults, () => this.#readDefaults(defaults));
    if (rules) {
      await attempt(rules, async () => {
        for (const [type, data] of this.#reader.map(rules, '"_instanceof"'))
          await attempt(data, () => this.#rule(type, data));
      });
    }
    for (const [spec, own] of this.#defined) this.context.registry.edit(spec, (it) => this.#complete(it, own));
  }

  #defaultFields(data: Data): Fields {
    return this.#reader.fields(data, '"_defaults"', KEYS.defaults);
  }

  async #readDefaults(data: Data): Promise<void> {
    const fields = this.#defaultFields(data);
    const bindings = await this.#settings.bindings(fields.get('bind'));
    this.#defaults = { ...this.#defaults, tags: this.#settings.tags(fields.get('tags')), bindings };
  }

  async #rule(name: string, data: Data): Promise<void> {
    const fields = this.#reader.fields(data, `"_instanceof" of ${name}`, KEYS.instanceof, REFUSED);
    const type = await this.#names.type(name);
    const template = new SpecDraft(this.build.classes.idOf(type), { ...this.context, origin: placeOf(data) });
    await this.#fill(template, fields);
    this.#rules.push({ template, settings: this.#settings.simple(fields) });
    this.build.definitions.addRule({ type, template, appliesTo: (spec) => this.#defined.has(spec) });
  }

  /** A key on the service itself wins, then one in `_instanceof`, then the parent's, then one in `_defaults`. */
  #complete(spec: SpecDraft, own: Fields): void {
    const { tags = [], bindings = [], ...settings } = this.#defaults;
    const fits = (id: string): boolean => isOfType(this.build.classes.types, spec, id);
    const rules = this.#rules.filter(({ template }) => fits(template.id));
    const ruled = Object.assign({}, ...rules.map((rule) => rule.settings)) as Partial<Spec>;
    if (spec.parent === undefined && ruled.public === undefined) spec.public ??= settings.public;
    if (
      spec.parent === undefined &&
      ruled.lifetime === undefined &&
      !spec.synthetic &&
      spec.scope === undefined &&
      !takesGiven(spec)
    )
      spec.lifetime ??= settings.lifetime;
    if (!own.has('autowire')) spec.autowired = ruled.autowired ?? settings.autowired ?? spec.autowired;
    if (!own.has('autoconfigure')) spec.autoconfigured = settings.autoconfigured ?? spec.autoconfigured;
    if (!spec.abstract) spec.tags = [...spec.tags, ...tags];
    spec.bindings = [...bindings, ...spec.bindings];
  }

  async #entry(id: string, data: Data): Promise<void> {
    const reader = this.#reader;
    if (id.startsWith('_'))
      throw reader.fault(data, `An id cannot start with "_". The special keys are "_defaults" and "_instanceof".`);
    const what = `The service "${id}"`;
    if (textIn(data) !== undefined) {
      const target = await this.#args.service(data);
      if (target && !target.optional) return this.#alias(id, target.key, data, new Map());
      throw reader.fault(data, `${what} must be a map, or '@id' for an alias. For a class, write "class:" before it.`);
    }
    const isArguments =
      data.kind === 'list' ||
      (data.kind === 'map' &&
        data.entries.size > 0 &&
        [...data.entries.keys()].every((key) => key.startsWith('$') || isTypeKey(key)));
    if (isArguments) return this.#service(id, data, new Map([['arguments', data]]));
    const entries = reader.map(data, what);
    if (entries.has('when') && !(await this.#exists(id, data, entries.get('when')!))) return;
    if (entries.has('alias')) {
      const target = await this.#settings.id(entries.get('alias')!, '"alias"');
      return this.#alias(id, target, data, reader.fields(data, `The alias "${id}"`, KEYS.alias));
    }
    if (entries.has('resource')) return this.#resource(data, reader.fields(data, what, KEYS.resource, REFUSED));
    return this.#service(id, data, reader.fields(data, what, KEYS.service, REFUSED));
  }

  async #exists(id: string, data: Data, when: Data): Promise<boolean> {
    const key = await this.#names.key(id).catch(() => id);
    const spec = new SpecDraft(this.build.classes.idOf(key), { origin: placeOf(data), bundle: this.context.bundle });
    return exists(this.build, spec, this.#settings.condition(when));
  }

  async #alias(id: string, target: Key, data: Data, fields: Fields): Promise<void> {
    const { public: isPublic = this.#defaults.public, deprecated } = this.#settings.simple(fields, id);
    const key = await this.#names.key(id);
    this.#builder(data).alias(key, target, { public: isPublic, deprecated });
    this.#keepShortName(id, key, data, isPublic);
  }

  /** A name from the kernel's `classes` also serves as an id. */
  #keepShortName(id: string, key: Key, data: Data, isPublic: boolean | undefined): void {
    if (key !== id && !isTypeKey(id)) this.#builder(data).alias(id, key, { public: isPublic });
  }

  async #service(id: string, data: Data, fields: Fields): Promise<void> {
    const [named, provides, innerName] = ['class', 'provides', 'decoration_inner_name'].map((key) => fields.get(key));
    const needsClass = !['class', 'parent', 'factory', 'abstract', 'synthetic'].some((key) => fields.has(key));
    if (needsClass && !isTypeKey(id) && !Object.hasOwn(this.build.settings.classNames, id)) {
      const fix = 'Add one, or write its id as ./file.js#Export.';
      throw this.#reader.fault(data, `The service "${id}" has no "class", "factory" or "parent". ${fix}`);
    }
    const key = needsClass && !id.includes('<') ? await this.#names.class(id) : await this.#names.key(id);
    const classOfId = needsClass ? await this.#names.class(headOf(id)) : undefined;
    const implementation = named ? await this.#settings.class(named) : classOfId;
    const spec = register(this.build, this.context, { key, implementation, origin: placeOf(data), afresh: true });
    this.#defined.set(spec, fields);
    await this.#fill(spec, fields);
    for (const type of this.#reader.oneOrMany(provides, '"provides"')) {
      const definition = this.#builder(data).edit(spec);
      definition.provides(await this.#names.type(this.#reader.text(type, '"provides"')));
    }
    if (innerName) {
      const alias = this.#reader.text(innerName, '"decoration_inner_name"');
      this.#builder(innerName).alias(alias, spec.id + INNER_SUFFIX, { public: false });
    }
    this.#keepShortName(id, key, data, spec.public ?? this.#defaults.public);
  }

  async #inline(data: Data): Promise<Definition> {
    const fields = this.#reader.fields(data, 'An inline service', KEYS.inline, REFUSED);
    const named = fields.get('class');
    if (!named && !fields.has('factory'))
      throw this.#reader.fault(data, 'An inline service needs a "class" or a "factory".');
    const definition = this.#builder(data).inline(named && (await this.#settings.class(named))) as Definition;
    await this.#fill(inlineSpecOf(definition)!, fields);
    return definition;
  }

  /** Scans, and sets the entry's keys on every class in those files, also one that an earlier scan found. */
  async #resource(data: Data, fields: Fields): Promise<void> {
    const { build, context } = this;
    const onRunningSide = (entry: Data, what: string): string => {
      const [folder, pattern] = this.#locator.split(this.#reader.resolvedText(entry, what));
      if (pattern.startsWith('**') && what === '"exclude"') return pattern;
      const fixed = isGlob(pattern) ? fixedPartOf(pattern) : pattern;
      const places = this.#locator.layout.forCode(resolve(folder, fixed));
      const place = places.find((it) => withEveryEnding(it).some(statsOf)) ?? places.at(-1)!;
      return join(relative(context.directory, place) || '.', pattern.slice(fixed.length));
    };
    const pattern = onRunningSide(fields.get('resource')!, '"resource"');
    const excluded = this.#reader.oneOrMany(fields.get('exclude'), '"exclude"');
    const exclude = excluded.map((entry) => onRunningSide(entry, '"exclude"'));
    const before = build.inputs.searches.size;
    await build.settings.loaders.scan(build, { ...context, origin: placeOf(data) }, [pattern], exclude);
    const files = new Set([...build.inputs.searches.values()].slice(before).flat());
    for (const spec of [...context.registry.specs.values()]) {
      if (!spec.class || spec.bundle !== context.bundle || !files.has(scannedModuleOf(spec)!)) continue;
      this.#defined.set(spec, new Map([...(this.#defined.get(spec) ?? []), ...fields]));
      await this.#fill(spec, fields);
    }
  }

  /** Sets the keys on top of what the class's decorators say. */
  async #fill(spec: Spec, fields: Fields): Promise<void> {
    const settings = this.#settings;
    const { args, overrides, bindings } = await settings.arguments(fields.get('arguments'));
    const [parent, factory] = [fields.get('parent'), await settings.factory(fields, spec.class)];
    const stops = this.#reader.oneOrMany(fields.get('stop'), '"stop"').map((it) => this.#reader.text(it, '"stop"'));
    const changes: Partial<Spec> = {
      ...settings.simple(fields, spec.name),
      // The constructor's parameters say nothing about a factory's.
      ...(factory && { factory, signature: undefined }),
      ...(parent && { parent: await settings.id(parent, '"parent"') }),
      fromData: true,
      args: args ?? spec.args,
      overrides: [...spec.overrides, ...overrides],
      bindings: [...spec.bindings, ...(await settings.bindings(fields.get('bind'))), ...bindings],
      assigned: [...spec.assigned, ...(await settings.properties(fields.get('properties')))],
      stops: [...new Set([...spec.stops, ...stops])],
      calls: [...spec.calls, ...(await settings.calls(fields.get('calls')))],
      tags: [...spec.tags, ...settings.tags(fields.get('tags'))],
      decorates: await settings.decorates(fields, spec.decorates),
    };
    this.context.registry.edit(spec, changes);
  }
}

export const loadServices = (build: Build, context: Context, entries: Fields, faults: Faults): Promise<void> =>
  new ServicesBlock(build, context).load(entries, faults);
