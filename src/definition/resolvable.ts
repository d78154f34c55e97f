import { TenonError } from '../base/errors.js';
import { parseEnvExpression, unsetParameterOf, type EnvProcessor } from './env-expression.js';
import { isTextual, type ParameterResolver } from './parameters.js';
import { isKnownReference } from './references.js';

/**
 * The parameters that `resolve:` can fill in: those that hold text or a number. One that goes through `resolve:` itself
 * is left out, since all must be known before the first such variable is read.
 */
export function resolvableParameters(
  parameters: ParameterResolver,
  processors: ReadonlyMap<string, EnvProcessor>,
): string[] {
  const verdicts = new Map<string, boolean>();
  const isReady = (value: unknown): boolean => {
    if (!isKnownReference(value)) return isTextual(value) || value === null;
    if (value.kind !== 'env') return value.kind === 'text' && value.parts.every(isReady);
    const { name, steps } = parseEnvExpression(value.expression, processors);
    const defaults = steps.flatMap((step) => (step.kind === 'default' && step.parameter) || []);
    if (parameters.has(unsetParameterOf(name))) defaults.push(unsetParameterOf(name));
    return steps.every(({ kind }) => kind !== 'resolve') && defaults.every(isReadyParameter);
  };
  const isReadyParameter = (name: string): boolean => {
    if (verdicts.has(name)) return verdicts.get(name)!;
    verdicts.set(name, false);
    try {
      verdicts.set(name, isReady(parameters.parameter(name)));
    } catch (error) {
      // The parameter's own fault is reported where it is used.
      if (!(error instanceof TenonError)) throw error;
    }
    return verdicts.get(name)!;
  };
  return [...parameters.names()].filter((name) => isReadyParameter(name) && isTextual(parameters.parameter(name)));
}
