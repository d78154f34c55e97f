import type { Key } from '../../index.js';
import { isReference, ref, referenceInfo, type ContainerBuilder, type Reference } from '../../kernel/index.js';
import { idIn } from './compare.js';

type Entries = Record<string, unknown>;

export const asReferences = (services: Readonly<Record<string, Key | Reference>>): Entries =>
  Object.fromEntries(Object.entries(services).map(([name, it]) => [name, isReference(it) ? it : ref(it)]));

/** The references in a locator by their keys, whether it lists them or names a tag. Undefined for any other value. */
export function entriesOfLocator(builder: ContainerBuilder, value: unknown, owner: string): Entries | undefined {
  const info = referenceInfo(value);
  if (info?.kind === 'locator-map') return Object.fromEntries(info.services);
  if (info?.kind !== 'locator') return undefined;
  const { tag, indexBy = 'key', exclude = [], excludeSelf = true } = info;
  const excluded = [...[exclude].flat().map((key) => idIn(builder, key)), ...(excludeSelf ? [owner] : [])];
  const entries = new Map<string, Reference>();
  for (const { id, attributes } of builder.tagged(tag)) {
    const name = String((indexBy === false ? undefined : attributes[indexBy]) ?? id);
    if (!excluded.includes(id) && !entries.has(name)) entries.set(name, ref(id));
  }
  return Object.fromEntries(entries);
}
