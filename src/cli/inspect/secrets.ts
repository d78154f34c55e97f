import { isAbsolute } from 'node:path';
import type { Problem } from '../../base/errors.js';
import type { Build } from '../../definition/build.js';
import { ParameterResolver } from '../../definition/parameters.js';
import { hideSecrets } from '../../definition/secrets.js';
import type { Spec } from '../../definition/spec.js';

/** A shorter value, such as `1` or `true`, stands in many texts by chance. */
const SHORTEST_RECOGNISED = 8;

const recognisable = (names: readonly (readonly [value: string, name: string])[]): Map<string, string> =>
  new Map(names.filter(([value]) => value.length >= SHORTEST_RECOGNISED));

/**
 * Keeps the values of variables out of what a command prints. A bundle may pass on in any form what its config read
 * while building, so from then on data is judged by who wrote it. Other texts are searched for the values themselves.
 */
export class Secrets {
  readonly #build: () => Build | undefined;
  #variables: ReadonlyMap<string, string> | undefined;

  constructor(build: () => Build | undefined) {
    this.#build = build;
  }

  /** For a text from the application's own code, which may have read any variable. */
  mask(text: string): string {
    this.#variables ??= recognisable(
      Object.entries({ ...process.env, ...this.#build()?.settings.env })
        .filter(([name, value = '']) => !/^(NODE_ENV$|npm_)/.test(name) && !isAbsolute(value))
        .map(([name, value = '']) => [value, name]),
    );
    return hideSecrets(text, this.#variables);
  }

  /** Whether the application set it before any bundle loaded, or no variable was read at all. */
  showsParameter(name: string): boolean {
    const build = this.#build()!;
    const { bundle, pass } = build.parameters.get(name) ?? {};
    return build.buildTimeVariables.length === 0 || (bundle === undefined && pass === undefined);
  }

  /** Whether a definition's own data can be shown, with the parameters that `raw` refers to filled in. */
  showsData(spec: Spec, raw?: unknown): boolean {
    const build = this.#build()!;
    if (build.buildTimeVariables.length === 0) return true;
    const isUsersPass = (name: string): boolean => build.passes.some(({ pass }) => pass.name === name);
    if (spec.bundle !== undefined || spec.parent !== undefined || spec.changedBy.some(isUsersPass)) return false;
    if (spec.appliedRules.some(({ bundle }) => bundle !== undefined)) return false;
    const resolver = new ParameterResolver(build.parameters);
    try {
      resolver.resolve(raw);
    } catch {
      return false;
    }
    return [...resolver.used].every((name) => this.showsParameter(name));
  }

  /** As JSON. An id or a message may have been put together from a value. */
  serialize(reply: object): string {
    const all = this.#build()?.secrets ?? new Map<string, string>();
    const long = recognisable([...all]);
    const mask = this.mask.bind(this);
    return JSON.stringify(reply, function (this: Partial<Problem>, key, value: unknown) {
      if (typeof value !== 'string' || ['file', 'code', 'environment'].includes(key)) return value;
      return key === 'message' && this.code?.endsWith('-failed')
        ? mask(hideSecrets(value, all))
        : hideSecrets(value, long);
    });
  }
}
