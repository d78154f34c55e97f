import type { Problem } from '../../base/errors.js';
import { hideSecrets, recognisable, secretsOfEnvironment, type Secrets } from '../../base/secrets.js';
import type { ReadonlyBuild } from '../../definition/build.js';
import { ParameterResolver } from '../../definition/parameters.js';
import type { Spec } from '../../definition/spec.js';

type Shown = Pick<ReadonlyBuild, 'settings' | 'definitions' | 'parameters' | 'config'>;

/**
 * Decides what a command may print. Once bundle config has read a variable, a bundle may pass the value on in any form,
 * so data from bundles and passes is hidden. Other texts are searched for the values of variables.
 */
export class Disclosure {
  #variables: Secrets | undefined;

  constructor(private readonly build: () => Shown | undefined) {}

  /** Hides the values of environment variables in a text, since the application's code may have read any of them. */
  readonly mask = (text: string): string => {
    this.#variables ??= secretsOfEnvironment({ ...process.env, ...this.build()?.settings.env });
    return hideSecrets(text, this.#variables);
  };

  /** A parameter is shown if no bundle or pass set it, or if bundle config read no variable. */
  showsParameter(name: string): boolean {
    const build = this.build()!;
    const { bundle, pass } = build.parameters.values.get(name) ?? {};
    return build.config.variables.length === 0 || (bundle === undefined && pass === undefined);
  }

  /** Whether a definition's own data can be shown, with the parameters that `raw` refers to filled in. */
  showsData(spec: Spec, raw?: unknown): boolean {
    const build = this.build()!;
    if (build.config.variables.length === 0) return true;
    const isUsersPass = (name: string): boolean => build.definitions.passes.some(({ pass }) => pass.name === name);
    if (spec.bundle !== undefined || spec.parent !== undefined || spec.changedBy.some(isUsersPass)) return false;
    if (spec.appliedRules.some(({ bundle }) => bundle !== undefined)) return false;
    const resolver = new ParameterResolver(build.parameters.values);
    try {
      resolver.resolve(raw);
    } catch {
      return false;
    }
    return [...resolver.used].every((name) => this.showsParameter(name));
  }

  /** The reply as JSON, with secrets hidden in its texts: even an id or a message may contain a variable's value. */
  serialize(reply: object): string {
    const all = this.build()?.config.secrets ?? new Map<string, string>();
    const long = recognisable(all);
    const { mask } = this;
    return JSON.stringify(reply, function (this: Partial<Problem>, key, value: unknown) {
      if (typeof value !== 'string' || ['file', 'code', 'environment'].includes(key)) return value;
      return key === 'message' && this.code?.endsWith('-failed')
        ? mask(hideSecrets(value, all))
        : hideSecrets(value, long);
    });
  }
}
