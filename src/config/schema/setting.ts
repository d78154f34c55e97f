import { isDeepStrictEqual } from 'node:util';
import type { ConfigLayer } from '../../definition/bundle-config.js';
import type { Origin } from '../../definition/origin.js';
import { isCollection, isVariable, mapReferences, asYaml } from '../variables.js';
import type { Fields, Path, Schema } from './zod.js';

/** What one layer says about one node. */
export interface Setting {
  readonly value: unknown;
  readonly layer: ConfigLayer;
  /** Within the layer. In a list it differs from the path in the result. */
  readonly path: Path;
  /** Where variables went into the value: what the layer holds in its place. */
  readonly written?: unknown;
  /** Its key came out of a variable. */
  readonly secretKey?: boolean;
  /** A fault is reported for it already. */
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
  /** For a map. */
  readonly fields?: Fields;
}

export const originOf = ({ layer, path }: Setting, below: Path = []): Origin | undefined =>
  layer.locate?.([...path, ...below]) ?? layer.origin;

/** The variables in a value, as YAML spells them. */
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

/** A key as messages and listings may show it. */
export const shownKey = (key: string | number, { secretKey }: Setting, fields: Fields | undefined): string | number =>
  secretKey && typeof key === 'string' && !Object.hasOwn(fields?.shape ?? {}, key) ? '*' : key;
