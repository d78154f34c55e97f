import type { Key } from '../../base/key.js';
import { didYouMean } from '../../base/nearest.js';
import type { Definition } from '../../definition/definition.js';
import {
  lazy,
  locator,
  placeholder,
  ref,
  tagged,
  type Reference,
  type TaggedOptions,
} from '../../definition/references.js';
import { textIn, type Data } from '../files/data.js';
import { atLineOf, objectOf, rejectingAt, type DataReader } from '../files/reader.js';
import { parseText } from '../files/placeholders.js';
import type { Names } from './names.js';

const TAGS = [
  '!tagged_iterator',
  '!tagged_locator',
  '!service_closure',
  '!service_locator',
  '!service',
  '!iterator',
  '!abstract',
];
const USE_ATTRIBUTES = 'Put the value on the tag, as an attribute.';

/** `@@` normally escapes a text that starts with `@`. But `@@scope/pkg#Class` refers to a scoped package's class. */
const SCOPED_CLASS = /^@@[\w.-]+\/[^\s#]+#[\w$.]+$/;

type ServiceName = { readonly key: Key; readonly name: string; readonly optional: boolean };

/** Reads the values that a service gets: data, `@` references and tags such as `!tagged_iterator`. */
export class Arguments {
  constructor(
    private readonly reader: DataReader,
    private readonly names: Names,
    private readonly inline: (data: Data) => Promise<Definition>,
  ) {}

  /** Resolves a service's name. An error gets the line of `data`. */
  key(name: string, data: Data): Promise<Key> {
    return rejectingAt(data, this.names.key(name));
  }

  /** `@id` or `@?id`. Undefined for any other value. */
  async service(data: Data): Promise<ServiceName | undefined> {
    const text = textIn(data);
    if (!text?.startsWith('@') || (text.startsWith('@@') && !SCOPED_CLASS.test(text))) return undefined;
    const [, sign, name] = /^@([?=!]?)(.*)$/s.exec(text)!;
    if (sign === '=') throw this.reader.fault(data, 'Tenon does not support expressions ("@="). Use a factory.');
    if (sign === '!') {
      const fix = 'Use !service_closure, or "@?" for a service that may be missing.';
      throw this.reader.fault(data, `Tenon does not support "@!". ${fix}`);
    }
    if (name === '') throw this.reader.fault(data, `"${text}" names no service. For the text, write '@${text}'.`);
    return { key: await this.key(name!, data), name: name!, optional: sign === '?' };
  }

  async values(items: readonly Data[]): Promise<unknown[]> {
    const values: unknown[] = [];
    for (const item of items) values.push(await this.value(item));
    return values;
  }

  async value(data: Data): Promise<unknown> {
    if (data.tag) return this.#tagged(data.tag, { ...data, tag: undefined });
    if (data.kind === 'list') return this.values(data.items);
    if (data.kind === 'map') {
      const values = await this.values([...data.entries.values()]);
      const entries = [...data.entries.keys()].map((key, index) => [key, values[index]] as const);
      return objectOf(data, entries);
    }
    const service = await this.service(data);
    if (service) return ref(service.key, service);
    this.reader.warnOfOldBoolean(data);
    const { value } = data;
    return typeof value === 'string' ? atLineOf(data, () => parseText(value.replace(/^@/, ''))) : value;
  }

  async #tagged(tag: string, data: Data): Promise<unknown> {
    const { reader } = this;
    switch (tag) {
      case '!tagged':
      case '!tagged_iterator':
        return tagged(...(await this.#collection(tag, data)));
      case '!tagged_locator': {
        const [name, options] = await this.#collection(tag, data);
        return locator(name, { ...options, indexBy: options.indexBy ?? false });
      }
      case '!service_closure': {
        const service = await this.#required(tag, data);
        return lazy(service.key, service);
      }
      case '!service_locator': {
        const entries: [string, Reference][] = [];
        for (const [key, item] of data.kind === 'list' ? data.items.entries() : reader.map(data, tag)) {
          const service = await this.#required(tag, item);
          entries.push([typeof key === 'string' ? key : service.name, ref(service.key, service)]);
        }
        return locator(Object.fromEntries(entries));
      }
      case '!service':
        return this.inline(data);
      case '!iterator':
        return data.kind === 'map' ? this.value(data) : this.values(reader.list(data, tag));
      case '!abstract':
        return placeholder(textIn(data) ?? '');
    }
    const hint = didYouMean(tag, TAGS) || ` It has ${TAGS.join(', ')}.`;
    throw reader.fault(data, `Tenon does not support the tag ${tag}.${hint}`);
  }

  async #required(tag: string, data: Data): Promise<ServiceName> {
    const service = await this.service(data);
    if (service) return service;
    throw this.reader.fault(data, `${tag} takes services, each written as '@id'.`);
  }

  async #collection(tag: string, data: Data): Promise<[string, TaggedOptions]> {
    const { reader } = this;
    if (data.kind === 'scalar') return [reader.text(data, `What follows ${tag}`), {}];
    const refused = { default_index_method: USE_ATTRIBUTES, default_priority_method: USE_ATTRIBUTES };
    const fields = reader.fields(data, tag, ['tag', 'index_by', 'exclude', 'exclude_self'], refused);
    const [name, indexBy, excludeSelf] = [fields.get('tag'), fields.get('index_by'), fields.get('exclude_self')];
    if (!name) throw reader.fault(data, `${tag} needs a "tag".`);
    const exclude: Key[] = [];
    for (const item of reader.oneOrMany(fields.get('exclude'), '"exclude"'))
      exclude.push(await this.key(reader.text(item, '"exclude"'), item));
    const tagName = reader.text(name, '"tag"');
    const options = {
      exclude,
      indexBy: indexBy && reader.text(indexBy, '"index_by"'),
      excludeSelf: excludeSelf && reader.flag(excludeSelf, '"exclude_self"'),
    };
    return [tagName, options];
  }
}
