import { TenonError, type Key } from '../../index.js';
import type { ContainerBuilder, DefinitionInfo } from '../../kernel/index.js';
import { fail } from '../failure.js';
import { list, servicesInsteadOf, showKey } from '../text.js';

export interface Verdict {
  readonly holds: boolean;
  /** Starts with "a" or "an", which its negation turns into "no". */
  readonly expected: string;
  readonly found: string;
}

/** The service that a key leads to, or else every provider of that type. */
export function servicesFor(builder: ContainerBuilder, key: Key): DefinitionInfo[] {
  try {
    return [builder.definition(key).info()];
  } catch (error) {
    if (!(error instanceof TenonError) || !error.code.startsWith('service-')) throw error;
    return builder.definitions(key).map((definition) => definition.info());
  }
}

/** The one service for a key. Throws otherwise, or a misspelled key would make every negated assertion pass. */
export function serviceOf(builder: ContainerBuilder, key: Key): DefinitionInfo {
  const services = servicesFor(builder, key);
  if (services.length === 1) return services[0]!;
  const several = `several: ${list(services.map(({ name }) => name))}`;
  return fail(`one service ${showKey(key)}`, services.length > 0 ? several : servicesInsteadOf(builder, key));
}
