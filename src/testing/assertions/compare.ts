import { isDeepStrictEqual } from 'node:util';
import type { Key } from '../../index.js';
import { referenceInfo, type ContainerBuilder } from '../../kernel/index.js';
import { isData } from '../data.js';
import { isDefinition, isMatcher } from '../text.js';

/** The id for a key. For a class that is its service's id, even one set by `@Service({ id })`. Follows no alias. */
export function idIn(builder: ContainerBuilder, key: Key): string {
  const id = builder.id(key);
  if (typeof key === 'string' || builder.aliases().has(id)) return id;
  const own = builder.definitions(key).filter((definition) => definition.info().class === key);
  return own.length === 1 ? own[0]!.id : id;
}

/** A comparable form of a reference or a definition, which is equal whether it names a service by class or by id. */
function meaningOf(value: unknown, builder: ContainerBuilder | undefined): object | undefined {
  const idOf = (key: Key): Key => (builder ? idIn(builder, key) : key);
  if (isDefinition(value)) {
    if (value.id !== '') return { kind: 'service', key: value.id, optional: false };
    const { class: made, factory, calls, arguments: args } = value.info();
    return { made, factory, calls, args: Object.fromEntries(args) };
  }
  const info = referenceInfo(value);
  if (!info) return undefined;
  if ('key' in info) return { ...info, key: idOf(info.key) };
  if ('tag' in info) return { ...info, exclude: [info.exclude ?? []].flat().map(idOf) };
  return 'services' in info ? { ...info, services: Object.fromEntries(info.services) } : { ...info };
}

/** The path to where two values first differ, or undefined. A key whose value is undefined counts as absent. */
export function firstDifference(
  expected: unknown,
  actual: unknown,
  builder?: ContainerBuilder,
  within: readonly unknown[] = [],
): string[] | undefined {
  if (Object.is(expected, actual)) return undefined;
  if (isMatcher(expected)) return expected.asymmetricMatch(actual) ? undefined : [];
  const [wanted, found] = [meaningOf(expected, builder), meaningOf(actual, builder)];
  if (wanted || found) return wanted && found && !firstDifference(wanted, found, builder, within) ? undefined : [];
  if (!isData(expected) || !isData(actual) || within.includes(expected)) {
    return isDeepStrictEqual(expected, actual) ? undefined : [];
  }
  if (Array.isArray(expected) ? !Array.isArray(actual) || expected.length !== actual.length : Array.isArray(actual)) {
    return [];
  }
  for (const key of new Set([...Object.keys(expected), ...Object.keys(actual)])) {
    const below = firstDifference(expected[key], actual[key], builder, [...within, expected]);
    if (below) return [key, ...below];
  }
  return undefined;
}

export const isSame = (builder: ContainerBuilder, expected: unknown, actual: unknown): boolean =>
  firstDifference(expected, actual, builder) === undefined;
