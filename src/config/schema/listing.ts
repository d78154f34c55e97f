import { hideSecrets, type Secrets } from '../../base/secrets.js';
import type { ConfigListing } from '../../definition/bundle-config.js';
import type { Origin } from '../../definition/origin.js';
import { isCollection, isVariable, asYaml } from '../variables.js';
import { originOf, shownKey, variablesIn, type Merged } from './setting.js';
import type { Schema } from './zod.js';

type Entry = readonly [key: string, listing: ConfigListing];

/** Lists plain data, with the same origin on every node. */
function listData(value: unknown, secrets: Secrets, origin: Origin | undefined, within: unknown[] = []): ConfigListing {
  if (isVariable(value)) return { value: asYaml(value), origin };
  if (!isCollection(value) || within.includes(value)) {
    // Another bundle may have passed on what it read from a variable.
    const text = origin && ['string', 'number'].includes(typeof value) ? String(value) : undefined;
    const hidden = text && hideSecrets(text, secrets);
    return { value: hidden === text ? value : hidden, origin };
  }
  const inner = [...within, value];
  const entries = Object.entries(value).map(([key, item]): Entry => [key, listData(item, secrets, origin, inner)]);
  return assemble(Array.isArray(value), entries, origin);
}

function assemble(isList: boolean, entries: readonly Entry[], origin: Origin | undefined): ConfigListing {
  if (!isList) {
    const value = Object.fromEntries(entries.map(([key, item]) => [key, item.value]));
    return { value, origin, children: new Map(entries) };
  }
  const items = entries.map(([, item]) => item);
  return { value: items.map(({ value }) => value), origin, children: new Map(items.entries()) };
}

/** Lists config from its layers and defaults. The schema's output is unsafe: a transform could move a secret in it. */
export function listConfig(schema: Schema | undefined, node: Merged | undefined, secrets: Secrets): ConfigListing {
  if (!node) return listData(schema?.safeParse(undefined).data, secrets, undefined);
  const { from, children, fields } = node;
  const origin = originOf(from);
  const nodes = [...(children?.values() ?? [])];
  if (isVariable(from.written) && nodes.every((child) => child.from.written === from.written)) {
    return { value: asYaml(from.written), origin };
  }
  if (!children) {
    const isWhole = from.written === undefined || (isCollection(from.value) && !from.secretKey);
    return isWhole
      ? listData(from.written ?? from.value, secrets, origin)
      : { value: variablesIn(from.written).join(' '), origin };
  }
  const entries = [...children]
    // List items that all came from one variable are shown once, as that variable.
    .filter(
      ([, { from }], index) => fields || from.written === undefined || nodes[index - 1]?.from.written !== from.written,
    )
    .map(([key, child]): Entry => [
      String(shownKey(key, child.from, fields)),
      listConfig(child.schema, child, secrets),
    ]);
  const defaults = Object.entries(fields?.shape ?? {})
    .filter(([key]) => !children.has(key))
    .map(([key, field]) => [key, listConfig(field, undefined, secrets)] as const)
    .filter(([, { value }]) => value !== undefined);
  return assemble(!fields, [...entries, ...defaults], origin);
}
