import { ownBundle } from '../../base/own-bundles.js';
import type { Bundle } from '../../kernel/index.js';
import { parameterKey, print } from '../../types/key.js';

/** Frameworks add type parameters from one release to the next, so no one count is assumed. */
const MOST_TYPE_PARAMETERS = 12;

/** `Request<$0>`, `Request<$0,$1>` and so on: between them they match the type with any arguments. */
function withAnyArguments(type: string): string[] {
  const parameters = Array.from({ length: MOST_TYPE_PARAMETERS }, (_, index) => parameterKey(index));
  return parameters.map((_, last) => print(type, parameters.slice(0, last + 1)));
}

/** A bundle of synthetic services. Each is a list of type keys without arguments, of which the first is its id. */
export function syntheticTypes(name: string, services: readonly (readonly [string, ...string[]])[]): Bundle {
  return ownBundle<Bundle>({
    name,
    load(builder) {
      for (const types of services) {
        const definition = builder.register(types[0]).synthetic();
        definition.provides(...types, ...types.flatMap(withAnyArguments));
      }
    },
  });
}
