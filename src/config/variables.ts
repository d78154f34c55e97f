import { TenonError } from '../base/errors.js';
import { isPlainObject } from '../base/plain-data.js';
import { revealingTexts } from '../base/secrets.js';
import type { BuildSettings } from '../definition/build.js';
import { PROCESSORS } from '../base/processors.js';
import {
  checkNestedDefaults,
  EXPECTED_BY_FILE,
  expectedBy,
  NEVER_BLANK,
  parseEnvExpression,
  unsetParameterOf,
} from '../definition/env-expression.js';
import { dataEntriesOf, MAX_VALUE_DEPTH, type ParameterResolver } from '../definition/parameters.js';
import { isKnownReference, type KnownReference } from '../definition/references.js';
import { resolvableParameters } from '../definition/resolvable.js';
import { asResolved, checked, Variables, type Step } from '../runtime/env.js';
import { readTextFile } from '../runtime/node-files.js';
import type { Path } from './schema/zod.js';

export type Variable = Extract<KnownReference, { kind: 'env' | 'text' }>;

/** For values whose parameters are filled in: any `text` reference that remains then holds a variable. */
export const isVariable = (value: unknown): value is Variable =>
  isKnownReference(value) && (value.kind === 'env' || value.kind === 'text');

/** The variable as it is written in YAML: `%env(NAME)%`. */
export function asYaml(variable: Variable): string {
  if (variable.kind === 'env') return `%env(${variable.expression})%`;
  return variable.parts.map((part) => (isVariable(part) ? asYaml(part) : String(part).replaceAll('%', '%%'))).join('');
}

export const isCollection = (value: unknown): value is Record<string | number, unknown> =>
  Array.isArray(value) || (isPlainObject(value) && !isKnownReference(value));

/** Maps the references in data. Returns the same object if nothing changes. */
export function mapReferences(
  value: unknown,
  map: (reference: KnownReference, path: Path) => unknown,
  path: Path = [],
  within = new Set<object>(),
): unknown {
  if (isKnownReference(value)) return map(value, path);
  if (!isCollection(value) || within.has(value) || path.length > MAX_VALUE_DEPTH) return value;
  within.add(value);
  const before = dataEntriesOf(value);
  const after = before.map(([key, item]) => {
    const step = Array.isArray(value) ? Number(key) : key;
    return [key, typeof item === 'object' ? mapReferences(item, map, [...path, step], within) : item] as const;
  });
  within.delete(value);
  if (after.every(([, item], index) => Object.is(item, before[index]![1]))) return value;
  return Array.isArray(value) ? after.map(([, item]) => item) : Object.fromEntries(after);
}

interface Read {
  readonly value: unknown;
  readonly names: ReadonlySet<string>;
  /** The longest chain of defaults that starts with it, itself included. */
  readonly depth: number;
}

/** Reads environment variables while building, with the same code that reads them at boot. */
export class VariableReader {
  /** Those being read, outermost first, each with the longest chain of defaults found below it. */
  readonly #reading: { readonly expression: string; below: number }[] = [];
  readonly #values = new Map<string, Read>();
  #resolvable: readonly string[] | undefined;

  constructor(
    private readonly env: BuildSettings['env'],
    private readonly parameters: ParameterResolver,
    private readonly processors: ReadonlyMap<string, (text: string) => unknown>,
    /** Collects each raw or processed value, with its variable's name, so that messages can hide it. */
    private readonly secrets: Map<string, string>,
  ) {}

  /** Adds the names of the variables that it looked at to `names`. */
  read(variable: Variable, names: Set<string>): unknown {
    const own = variable.demands ? new Set<string>() : names;
    try {
      const part = (it: unknown): string => String((isVariable(it) ? this.read(it, own) : it) ?? '');
      const value = variable.kind === 'text' ? variable.parts.map(part).join('') : this.#one(variable.expression, own);
      if (!variable.demands) return value;
      // Another bundle has passed on the value of its `runtime(...)` key.
      const variables = new Variables({});
      const met = checked(
        variables,
        Object.fromEntries([...own].map((name) => [name, value])),
        value,
        variable.demands,
      );
      this.#remember(variables.finish(), [...own][0]!);
      return met;
    } finally {
      if (own !== names) for (const name of own) names.add(name);
    }
  }

  #one(expression: string, names: Set<string>): unknown {
    if (this.#reading.some((it) => it.expression === expression)) {
      const message = `The default of env(${expression}) leads back to it. Give it a plain value.`;
      throw new TenonError('parameter-circular', message);
    }
    if (!this.#values.has(expression)) {
      const [own, reading] = [new Set<string>(), { expression, below: 0 }];
      checkNestedDefaults(this.#reading.length + 1);
      this.#reading.push(reading);
      try {
        this.#values.set(expression, { value: this.#evaluate(expression, own), names: own, depth: reading.below + 1 });
      } finally {
        this.#reading.pop();
      }
    }
    const known = this.#values.get(expression)!;
    const outer = this.#reading.at(-1);
    if (outer) outer.below = Math.max(outer.below, known.depth);
    checkNestedDefaults(known.depth);
    for (const name of known.names) names.add(name);
    return known.value;
  }

  #evaluate(expression: string, names: Set<string>): unknown {
    const { name, steps } = parseEnvExpression(expression, this.processors);
    names.add(name);
    const variables = new Variables(this.env);
    const parameter = (id: string): unknown =>
      mapReferences(this.parameters.parameter(id), (it) => (isVariable(it) ? this.read(it, names) : it));
    const chain = steps.map((step): Step => {
      if (step.kind === 'default') return { or: step.parameter === undefined ? null : parameter(step.parameter) };
      if (step.kind === 'file') return [EXPECTED_BY_FILE, readTextFile];
      if (step.kind === 'resolve') {
        const known = (this.#resolvable ??= resolvableParameters(this.parameters, this.processors));
        const has = (id: string): boolean => known.includes(id);
        return asResolved(variables, { has, get: (id) => (has(id) ? parameter(id) : undefined) });
      }
      return step.kind === 'custom' ? [expectedBy(step.name), step.process] : PROCESSORS[step.name]!;
    });
    const unset = this.parameters.has(unsetParameterOf(name)) ? parameter(unsetParameterOf(name)) : undefined;
    const isBlankUnset = unset !== undefined && steps[0]?.kind === 'built-in' && NEVER_BLANK.includes(steps[0].name);
    const value = variables.read(name, chain, { unset, ...(isBlankUnset && { blank: '' }) });
    const texts = variables.finish();
    if (texts.length > 0) this.#remember([...texts, value], name);
    return value;
  }

  #remember(values: readonly unknown[], name: string): void {
    for (const text of revealingTexts(values)) this.secrets.set(text, name);
  }
}
