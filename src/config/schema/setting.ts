import { isDeepStrictEqual } from 'node:util';
import type { ConfigLayer } from '../../definition/bundle-config.js';
import type { Origin } from '../../definition/origin.js';
import { isCollection, isVariable, mapReferences, asYaml } from '../variables.js';
import type { Fields, Path, Schema } from './zod.js';

/** The value that one layer gives to one key. */
export interface Setting {
  readonly value: unknown;
  readonly layer: ConfigLayer;
  /** The path within the layer. Lists are appended, so an index may differ from that in the merged result. */
  readonly path: Path;
  /** The value as the layer has it, such as `%env(PORT)%`. Set only if variables were read to get `value`. */
  readonly written?: unknown;
  /** Whether its key came from a variable's value, and so must not be shown. */
  readonly secretKey?: boolean;
  /** Whether a fault has been reported for it already. */
  readonly failed?: boolean;
}

/** A node of the merged configuration. */
export interface Merged {
  /** What gets validated. */
  readonly input: unknown;
  /** The last layer that set it. */
  readonly from: Setting;
  readonly schema?: Schema | undefined;
  readonly children?: ReadonlyMap<string | number, Merged>;
  /** The keys that its schema allows, if it is a map. */
  readonly fields?: Fields;
}

export const originOf = ({ layer, path }: Setting, below: Path = []): Origin | undefined =>
  layer.locate?.([...path, ...below]) ?? layer.origin;

/** The variables in a value, each written as `%env(NAME)%`. */
export function variablesIn(value: unknown): string[] {
  const found: string[] = [];
  mapReferences(value, (reference) => {
    if (isVariable(reference)) found.push(asYaml(reference));
    return reference;
  });
  return found;
}

export function childOf({ value, layer, path, written }: Setting, key: string | number): Setting {
  const child = { value: (value as Record<string | number, unknown>)[key], layer, path: [...path, key] };
  if (written === undefined) return child;
  if (!isCollection(written) || !Object.hasOwn(written, key)) return { ...child, written, secretKey: true };
  if (isDeepStrictEqual(written[key], child.value)) return child;
  return { ...child, written: variablesIn(written[key]).length > 0 ? written[key] : written };
}

/** The key, or `*` if it came from a variable's value and the schema does not declare it. */
export const shownKey = (key: string | number, { secretKey }: Setting, fields: Fields | undefined): string | number =>
  secretKey && typeof key === 'string' && !Object.hasOwn(fields?.shape ?? {}, key) ? '*' : key;
