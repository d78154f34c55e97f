import { TenonError, WiringError } from '../../base/errors.js';
import { maySearch, nearest } from '../../base/nearest.js';
import { append } from '../../base/plain-data.js';
import { MAX_VALUE_DEPTH } from '../../definition/parameters.js';
import { demanding } from '../../definition/references.js';
import { isCollection, isVariable, mapReferences, type Variable, type VariableReader } from '../variables.js';
import { rulesOf } from './runtime-rules.js';
import { runtimeMismatch } from './runtime-types.js';
import { childOf, shownKey, type Merged, type Setting } from './setting.js';
import { hasKind, mayTake } from './unions.js';
import type { Validator } from './validator.js';
import {
  childrenOf,
  coreOf,
  fieldOf,
  fieldsOf,
  innerOf,
  isPreprocess,
  isRuntime,
  kindOf,
  marksOf,
  type Fields,
  type Path,
  type Schema,
} from './zod.js';

export type Fault = { readonly path: Path; readonly at: Setting; readonly below?: Path } & (
  | { readonly kind: 'unknown-key'; readonly known: readonly string[]; readonly meant: string | undefined }
  | { readonly kind: 'set-twice'; readonly first: Setting }
  | { readonly kind: 'other'; readonly code: string; readonly text: string }
);

/** An environment variable that was read while building, and the key that needed it. */
export interface VariableUse {
  readonly path: Path;
  readonly name: string;
  readonly at: Setting;
  readonly below: Path;
}

/** What all the merging of one config shares, the trials of a union's options too. */
export interface MergeContext {
  readonly variables: VariableReader;
  readonly validator: Validator;
  /** The path as messages show it. */
  readonly keyOf: (path: Path) => string;
}

const isMap = (value: unknown): value is Record<string, unknown> => isCollection(value) && !Array.isArray(value);
const ANY_KEYS: Fields = { shape: {}, open: true };

/** Merges the layers' values as the schema directs. A variable that a later layer overrides is not read. */
export class Merger {
  readonly faults: Fault[] = [];
  readonly variableUses: VariableUse[] = [];

  /** Whether a `null` was taken for an empty collection. */
  #filledNull = false;

  constructor(private readonly context: MergeContext) {}

  /** `settings` must not be empty. */
  merge(schema: Schema | undefined, settings: readonly Setting[], path: Path): Merged {
    if (path.length > MAX_VALUE_DEPTH) {
      const message = `The config is nested more than ${MAX_VALUE_DEPTH} levels deep. Flatten it.`;
      throw new TenonError('limit-exceeded', message);
    }
    return { ...(schema ? this.#marked(schema, settings, path) : this.#leaf(settings.at(-1)!, path)), schema };
  }

  #marked(schema: Schema, settings: readonly Setting[], path: Path): Merged {
    const { once, replace, runtime, toggle } = marksOf(schema);
    const last = settings.at(-1)!;
    if (once && settings.length > 1) this.faults.push({ kind: 'set-twice', path, at: last, first: settings[0]! });
    if (once || replace) settings = [last];
    if (runtime && isVariable(last.value)) return this.#keptForBoot(schema, last, path);
    if (runtime) settings = settings.slice(settings.findLastIndex(({ value }) => isVariable(value)) + 1);
    if (!toggle) return this.#typed(schema, settings, path);
    const sections = settings.map((setting) => {
      const { value, ...rest } = this.#read(setting, path);
      if (value === null || typeof value === 'boolean') return { ...rest, value: { enabled: value ?? true } };
      // Setting any key turns on a section that is off by default. If it is on by default, an earlier layer may have
      // turned it off on purpose, and that stands.
      const turnsOn = !toggle.enabled && isMap(value) && value.enabled === undefined;
      return { ...rest, value: turnsOn ? { enabled: true, ...value } : value };
    });
    return this.#marked(toggle.section, sections, path);
  }

  #keptForBoot(schema: Schema, from: Setting, path: Path): Merged {
    const text = runtimeMismatch(schema, from.value as Variable);
    if (text) this.faults.push({ kind: 'other', code: 'config-invalid', path, at: from, text });
    return {
      input: demanding(from.value as Variable, { key: this.context.keyOf(path), rules: rulesOf(schema) }),
      from,
    };
  }

  #typed(schema: Schema, settings: readonly Setting[], path: Path): Merged {
    const { def } = schema._zod;
    const last = settings.at(-1)!;
    if (def.type === 'nullable') {
      if (last.value === null) return this.#leaf(last, path);
      settings = settings.slice(settings.findLastIndex(({ value }) => value === null) + 1);
    }
    if (isPreprocess(schema)) return this.#preprocessed(schema, settings, path);
    const inner = innerOf(schema);
    if (inner) return this.#marked(inner, settings, path);
    if (def.options && isVariable(last.value) && isRuntime(schema)) return this.#keptForBoot(schema, last, path);
    if (def.options && def.discriminator === undefined) return this.#union(schema, settings, path);
    const kind = kindOf(schema);
    if (!kind) return this.#leaf(last, path);
    const run = this.#mergeable(def.type === 'tuple' ? [last] : settings, kind, path);
    if (run.length === 0) return this.#leaf(last, path);
    if (kind === 'list') return this.#list(schema, run, path);
    return def.options ? this.#variant(schema, run, path) : this.#map(fieldsOf(schema), run, path);
  }

  /** The settings after the last one that is not of this kind. `key:` with no value counts as an empty collection. */
  #mergeable(settings: readonly Setting[], kind: 'map' | 'list', path: Path): Setting[] {
    const run: Setting[] = [];
    for (const raw of settings.toReversed()) {
      this.#filledNull ||= raw.value === null;
      const setting = raw.value === null ? { ...raw, value: kind === 'map' ? {} : [] } : this.#read(raw, path);
      if (!(kind === 'map' ? isMap : Array.isArray)(setting.value)) break;
      run.push(setting);
    }
    return run.reverse();
  }

  #list(schema: Schema, settings: readonly Setting[], path: Path): Merged {
    const items = settings
      .flatMap((setting) => Array.from(setting.value as unknown[], (_, index) => childOf(setting, index)))
      .map((item, index) => this.merge(childrenOf(schema, index)[0], [item], [...path, index]));
    return { input: items.map(({ input }) => input), from: settings.at(-1)!, children: new Map(items.entries()) };
  }

  #map(fields: Fields, settings: readonly Setting[], path: Path): Merged {
    const byKey = new Map<string, Setting[]>();
    for (const setting of settings) {
      for (const [key, value] of Object.entries(setting.value as object)) {
        if (value !== undefined) append(byKey, key, childOf(setting, key));
      }
    }
    const children = new Map<string, Merged>();
    const known = Object.keys(fields.shape);
    for (const [key, own] of byKey) {
      const here = [...path, shownKey(key, own[0]!, fields)];
      if (key !== '__proto__' && (fields.open || Object.hasOwn(fields.shape, key))) {
        children.set(key, this.merge(fieldOf(fields, key), own, here));
      } else if (fields.open) {
        const text = 'cannot be a key. Rename it.';
        this.faults.push({ kind: 'other', code: 'config-invalid', path: here, at: own[0]!, text });
      } else {
        const meant = own[0]!.secretKey || !maySearch(this.context, known.length) ? undefined : nearestKey(key, known);
        for (const at of own) this.faults.push({ kind: 'unknown-key', path: here, at, known, meant });
      }
    }
    // With no prototype, a field called "constructor" or "toString" is absent until a layer sets it.
    const isShadowed = known.some((key) => key in Object.prototype);
    const input = Object.fromEntries([...children].map(([key, child]) => [key, child.input]));
    return { input: isShadowed ? Object.setPrototypeOf(input, null) : input, from: settings.at(-1)!, children, fields };
  }

  /** Merges a discriminated union. When a layer switches the variant, earlier keys of other variants are dropped. */
  #variant(schema: Schema, settings: readonly Setting[], path: Path): Merged {
    const { options, discriminator: key } = schema._zod.def as { options: readonly Schema[]; discriminator: string };
    const tagOf = (setting: Setting): unknown => childOf(setting, key).value;
    const chooser = settings.findLast((setting) => tagOf(setting) !== undefined);
    const tag = chooser && this.#read(childOf(chooser, key), [...path, key]).value;
    const chosen = options.find((option) => option._zod.propValues?.[key]?.has(tag));
    if (!chosen)
      return schema._zod.def.unionFallback ? this.#union(schema, settings, path) : this.#map(ANY_KEYS, settings, path);
    const switched = settings.findLastIndex((setting) => ![undefined, tag].includes(tagOf(setting)));
    const until = settings.findIndex((setting, index) => index > switched && tagOf(setting) !== undefined);
    const isLeftBehind = (name: string): boolean =>
      childrenOf(chosen, name).length === 0 && childrenOf(schema, name).length > 0;
    const kept = settings.map((setting, index) => {
      if (switched < 0 || index >= (until < 0 ? settings.length - 1 : until)) return setting;
      const entries = Object.entries(setting.value as object).filter(([name]) => !isLeftBehind(name));
      return { ...setting, value: Object.fromEntries(entries) };
    });
    return this.#marked(chosen, kept, path);
  }

  /** Picks the first option that fits all layers merged, else the last layer alone, else the one with fewest faults. */
  #union(union: Schema, settings: readonly Setting[], path: Path): Merged {
    const { options, inclusive, discriminator } = union._zod.def;
    const { validator } = this.context;
    const last = this.#read(settings.at(-1)!, path);
    const kind = Array.isArray(last.value) ? 'list' : isMap(last.value) && 'map';
    const candidates = kind ? options!.filter((option) => mayTake(option, kind)) : [];
    if (!kind || candidates.length === 0) return this.#leaf(last, path);
    // Of `z.xor`, exactly one option must fit, which only the whole union can tell.
    const isExclusive = inclusive === false && discriminator === undefined;
    const all = [...settings.slice(0, -1), last];
    let best: { trial: Merger; option: Schema; merged: Merged; rank: number } | undefined;
    for (const layers of all.length > 1 && (candidates.length > 1 || isExclusive) ? [all, [last]] : [all]) {
      for (const option of candidates) {
        if (best?.rank === 0) break;
        const trial = new Merger(this.context);
        const merged = trial.#marked(option, layers, path);
        const issues = (schema: Schema): number => validator.parse(schema, merged.input).error?.issues.length ?? 0;
        const isOnlyOne = candidates.length === 1 && !isExclusive;
        const faults = trial.faults.length + (isOnlyOne ? 0 : issues(option) || (isExclusive ? issues(union) : 0));
        // An option that takes `null` as it is comes before one that needs it to be an empty collection.
        const rank = faults === 0 ? (trial.#filledNull ? 0.5 : 0) : hasKind(option, kind) ? faults : Infinity;
        if (!best || rank < best.rank) best = { trial, option, merged, rank };
      }
      if (best!.rank < 1) break;
    }
    const { trial, option, merged, rank } = best!;
    if (rank === Infinity) return this.#leaf(last, path);
    for (const fault of trial.faults) this.faults.push(fault);
    for (const use of trial.variableUses) this.variableUses.push(use);
    this.#filledNull ||= trial.#filledNull;
    if (!isExclusive) validator.chosen.set(union, merged.input, option);
    return merged;
  }

  /** Each layer is preprocessed on its own, so that a shorthand in one merges with the long form in another. */
  #preprocessed(schema: Schema, settings: readonly Setting[], path: Path): Merged {
    const { in: preprocess, out } = schema._zod.def as { in: Schema; out: Schema };
    const isKept = (below: Path): boolean =>
      below.reduce((at, key) => at.flatMap((it) => childrenOf(it, key)), [out]).some(isRuntime);
    const merges = kindOf(out) !== undefined || coreOf(out).options !== undefined;
    const once = settings.length > 1 && !merges && marksOf(out).once;
    const given: (Setting & { readonly raw: unknown })[] = [];
    let latest!: Setting;
    for (const layer of merges || once ? settings : settings.slice(-1)) {
      const raw = (latest = this.#readAll(layer, path, isKept)).value;
      const { data, error } =
        latest.failed || isVariable(raw) ? { data: raw, error: undefined } : preprocess.safeParse(raw);
      if (latest.failed) this.context.validator.preprocessed.set(schema, raw, undefined);
      // After an error, validation runs it again, and reports why it fails.
      if (error || latest.failed) return { input: raw, from: latest };
      if (data !== undefined) given.push({ ...latest, value: data, raw });
    }
    if (given.length === 0) return { input: latest.value, from: latest };
    const merged = this.#marked(out, given, path);
    // No raw value stands for what several layers made together.
    const input = given.length > 1 && isCollection(merged.input) ? merged.input : given.at(-1)!.raw;
    this.context.validator.preprocessed.set(schema, input, merged.input);
    return { ...merged, input };
  }

  #leaf(setting: Setting, path: Path): Merged {
    const from = this.#readAll(setting, path);
    return { input: from.value, from };
  }

  /** Reads the value if it is a variable. */
  #read(setting: Setting, path: Path): Setting {
    return isVariable(setting.value) ? this.#readAll(setting, path) : setting;
  }

  #readAll(setting: Setting, path: Path, isKept?: (below: Path) => boolean): Setting {
    let failed = setting.failed;
    const read = (variable: Variable, below: Path): unknown => {
      const [names, place] = [new Set<string>(), { path: [...path, ...below], at: setting, below }];
      try {
        return this.context.variables.read(variable, names);
      } catch (error) {
        if (!(error instanceof TenonError)) throw error;
        const { code, message } = error instanceof WiringError ? error.problems[0]! : error;
        this.faults.push({ ...place, kind: 'other', code, text: `needs a variable while building. ${message}` });
        failed = true;
        return undefined;
      } finally {
        for (const name of names) this.variableUses.push({ ...place, name });
      }
    };
    const value = mapReferences(setting.value, (it, below) =>
      isVariable(it) && !isKept?.(below) ? read(it, below) : it,
    );
    if (Object.is(value, setting.value)) return setting;
    return { ...setting, value, failed, written: setting.written ?? setting.value };
  }
}

/** `max-size` and `maxSize` both mean `max_size`, however many words they have. */
function nearestKey(key: string, known: readonly string[]): string | undefined {
  const letters = (name: string): string => name.replace(/[-_\s]/g, '').toLowerCase();
  return known.find((name) => name !== key && letters(name) === letters(key)) ?? nearest(key, known);
}
