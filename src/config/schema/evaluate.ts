import { messageOf, TenonError, type Problem } from '../../base/errors.js';
import { mayReveal } from '../../base/secrets.js';
import type { ConfigLayer, Surroundings } from '../../definition/bundle-config.js';
import { ParameterResolver } from '../../definition/parameters.js';
import { mapReferences, VariableReader } from '../variables.js';
import { Merger } from './merge.js';
import { Messages } from './messages.js';
import { originOf, shownKey, type Merged, type Setting } from './setting.js';
import { Validator } from './validator.js';
import { isSchema, kindOf, marksOf, wrappersOf, type Path, type Schema } from './zod.js';

export interface Evaluated {
  readonly problems: readonly Problem[];
  readonly config?: unknown;
  readonly merged?: Merged | undefined;
}

const emptySetting = (value: unknown): Setting => ({ value, layer: { value }, path: [] });

/** One run of merging and validating. */
class Evaluation {
  readonly problems: Problem[] = [];
  readonly messages: Messages;
  readonly merger: Merger;
  readonly #validator = new Validator();
  readonly #parameters: ParameterResolver;

  constructor({ parameters, settings, envProcessors, locations, secrets }: Surroundings, bundle: string | undefined) {
    this.#parameters = new ParameterResolver(parameters);
    this.messages = new Messages(locations, secrets, bundle);
    this.merger = new Merger({
      variables: new VariableReader(settings.env, this.#parameters, envProcessors, secrets),
      validator: this.#validator,
      keyOf: (path) => this.messages.dotted(path),
    });
  }

  /** The layer with its parameters filled in. */
  settingOf(layer: ConfigLayer): Setting {
    const setting = { value: layer.value, layer, path: [] };
    const attempt = (value: unknown, path: Path, found: Problem[]): unknown => {
      try {
        return this.#parameters.resolve(value);
      } catch (error) {
        if (!(error instanceof TenonError)) throw error;
        found.push(
          this.messages.problem(error.code, path, `cannot be read. ${error.message}`, originOf(setting, path)),
        );
        return undefined;
      }
    };
    const [overall, each]: [Problem[], Problem[]] = [[], []];
    const value = attempt(layer.value, [], overall);
    if (overall[0] && overall[0].code !== 'limit-exceeded')
      mapReferences(layer.value, (it, path) => attempt(it, path, each));
    for (const problem of each.length > 0 ? each : overall) this.problems.push(problem);
    return { ...setting, value };
  }

  merge(schema: Schema, settings: readonly Setting[]): Merged | undefined {
    const chain = wrappersOf(schema);
    const isToggle = chain.some((it) => marksOf(it).toggle);
    const given = settings.filter(({ value }) => value !== undefined && (value !== null || isToggle));
    if (given.length > 0) return this.merger.merge(schema, given, []);
    const kind = kindOf(schema);
    const mayBeAbsent = chain.some(({ _zod }) => ['default', 'prefault', 'optional'].includes(_zod.def.type));
    return kind && !mayBeAbsent ? this.merger.merge(schema, [emptySetting(kind === 'map' ? {} : [])], []) : undefined;
  }

  /** Validates only the keys that `branch` selects, such as `servers.*`. The result holds nothing else. */
  validate(schema: Schema | undefined, node: Merged | undefined, path: Path, branch: readonly string[]): unknown {
    if (!schema) return node?.input;
    const [step, ...rest] = branch;
    if (step !== undefined && !node) {
      const { data, error } = this.#validator.parse(schema, undefined);
      if (!error && data === undefined) return undefined;
      node = this.merger.merge(schema, [emptySetting(error ? null : data)], path);
    }
    if (step === undefined || !node?.children) {
      const { data, error } = this.#validator.parse(schema, node?.input);
      for (const problem of this.messages.ofIssues(error?.issues ?? [], node, path)) this.problems.push(problem);
      return data;
    }
    const { children, fields } = node;
    const declared = Object.keys(fields?.shape ?? {});
    if (step !== '*' && fields && !fields.open && !declared.includes(step)) {
      const message = `The schema has no branch "${[...path, step].join('.')}". It has: ${declared.join(', ')}.`;
      throw new TenonError('invalid-definition', message);
    }
    const entries = [...new Set([...children.keys(), ...declared])]
      .filter((key) => step === '*' || step === String(key))
      .map((key) => {
        const child = children.get(key);
        const here = [...path, child ? shownKey(key, child.from, fields) : key];
        return [key, this.validate(child ? child.schema : fields!.shape[key], child, here, rest)] as const;
      })
      .filter(([, value]) => value !== undefined);
    return fields ? Object.fromEntries(entries) : entries.map(([, value]) => value);
  }
}

/** Merges layers and validates the result. It notes in `build` which variables it read. */
export function evaluate(
  schema: unknown,
  layers: readonly ConfigLayer[],
  build: Surroundings,
  bundle: string | undefined,
  branch: readonly string[] = [],
): Evaluated {
  const run = new Evaluation(build, bundle);
  const { messages, merger } = run;
  if (!isSchema(schema)) {
    const text = "has a schema that is not of zod 4. Make it with z from 'zod', version 4, or from 'zod/v4'.";
    return { problems: [messages.problem('config-invalid', [], text, undefined)] };
  }
  const settings = layers.map((layer) => run.settingOf(layer));
  if (run.problems.length > 0) return run;
  try {
    const merged = run.merge(schema, settings);
    const config = run.validate(schema, merged, [], branch);
    for (const { path, name, at, below } of merger.variableUses) {
      const dotted = messages.dotted(path);
      if (build.buildTimeVariables.some((it) => it.path === dotted && it.name === name)) continue;
      build.buildTimeVariables.push({ path: dotted, name, origin: originOf(at, below) });
    }
    const faults = merger.faults.filter(({ path }) =>
      branch.every((step, index) => step === '*' || step === String(path[index] ?? step)),
    );
    // With `prot` written for `port`, report the unknown key, and not also that `port` is required.
    const misspelled = new Set(
      faults.flatMap((it) =>
        it.kind === 'unknown-key' && it.meant ? messages.dotted([...it.path.slice(0, -1), it.meant]) : [],
      ),
    );
    const invalid = run.problems.filter(
      ({ path, message }) => !(misspelled.has(path!) && message.includes('" is required.')),
    );
    const all = [...faults.flatMap((fault) => messages.ofFault(fault)), ...invalid];
    const problems = [...new Map(all.map((problem) => [JSON.stringify(problem), problem])).values()];
    return { problems, config, merged };
  } catch (error) {
    if (error instanceof TenonError && error.code === 'invalid-definition') throw error;
    const cause = mayReveal(messageOf(error), build.secrets)
      ? "Its message is withheld: it may hold a variable's value."
      : messageOf(error);
    const code = error instanceof TenonError ? error.code : 'config-invalid';
    const text = error instanceof TenonError ? 'cannot be read.' : 'made its schema throw.';
    return { problems: [messages.problem(code, [], `${text} ${cause}`, layers.at(-1)?.origin)] };
  }
}
