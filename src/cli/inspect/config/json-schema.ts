import { toJSONSchema } from 'zod';
import { fieldsOf, type Schema } from '../../../config/schema/zod.js';
import { KEYS } from '../../../config/services/keys.js';
import { LIFETIMES } from '../../../definition/lifetimes.js';
import type { JsonSchema } from '../results.js';
import { plainData } from '../format.js';
import { DEEPEST, factsOf, type BundleSchemas } from './facts.js';

/** Any value may be written as `%name%` or `%env(NAME)%`. JSON Schema applies `pattern` to strings only. */
const PLACEHOLDER = '%.+%';

const keysOf = (names: readonly string[]): JsonSchema => ({
  properties: Object.fromEntries(names.map((name) => [name, name === 'lifetime' ? { enum: LIFETIMES } : {}])),
});

const OWN_SECTIONS: Record<string, JsonSchema> = {
  $schema: { type: 'string' },
  imports: {
    description: 'Files to load before this one.',
    type: ['array', 'null'],
    items: keysOf(['resource', 'ignore_errors']),
  },
  parameters: { description: 'Values that %name% stands for.', type: ['object', 'null'] },
  services: {
    description: 'Services by their ids.',
    type: ['object', 'null'],
    properties: { _defaults: keysOf(KEYS.defaults), _instanceof: { additionalProperties: keysOf(KEYS.instanceof) } },
    additionalProperties: keysOf([...KEYS.service, ...KEYS.resource, ...KEYS.alias]),
  },
};

export function leafSchemaOf(core: Schema): JsonSchema {
  const options = { io: 'input', target: 'draft-7', unrepresentable: 'any' } as const;
  const { $schema: _dialect, ...rest } = toJSONSchema(core as never, options);
  return rest;
}

/** Describes one layer, not the merged result: no key is required, since another file may set it. */
class Converter {
  readonly definitions: Record<string, JsonSchema> = {};
  /** The schemas being converted. One that turns out to be recursive gets a name in `definitions`. */
  readonly #within = new Map<Schema, string | undefined>();
  #recursions = 0;

  constructor(private readonly reveal: (text: string) => string) {}

  convert(schema: Schema): JsonSchema {
    const { core, description, nullable, toggle, preprocessed, default: fallback } = factsOf(schema);
    const form = this.#once(core);
    const others = [...(nullable ? [{ type: 'null' }] : []), ...(preprocessed ? [{}] : [])];
    return {
      description,
      ...(others.length > 0 ? { anyOf: [form, ...others] } : form),
      ...(toggle && others.length === 0 && { type: ['object', 'boolean', 'null', 'string'] }),
      ...(fallback !== undefined && { default: plainData(fallback, this.reveal) }),
    };
  }

  #once(core: Schema): JsonSchema {
    const reference = (): JsonSchema => ({ allOf: [{ $ref: `#/definitions/${this.#within.get(core)}` }] });
    if (this.#within.has(core)) {
      this.#within.set(core, this.#within.get(core) ?? `recursive${++this.#recursions}`);
      return reference();
    }
    if (this.#within.size > DEEPEST) return {};
    this.#within.set(core, undefined);
    const form = this.#form(core);
    const name = this.#within.get(core);
    this.#within.delete(core);
    if (name) this.definitions[name] = form;
    return form;
  }

  #form(core: Schema): JsonSchema {
    const { type, options, element, items, rest } = core._zod.def;
    if (options) return { anyOf: options.map((option) => this.convert(option)) };
    if (type === 'array' || type === 'tuple') {
      const members = element
        ? { items: this.convert(element) }
        : { items: items!.map((item) => this.convert(item)), additionalItems: rest ? this.convert(rest) : false };
      return { type: ['array', 'null', 'string'], pattern: PLACEHOLDER, ...members };
    }
    if (type === 'object' || type === 'record' || type === 'intersection') {
      const fields = fieldsOf(core);
      return {
        type: ['object', 'null', 'string'],
        pattern: PLACEHOLDER,
        properties: Object.fromEntries(Object.entries(fields.shape).map(([key, field]) => [key, this.convert(field)])),
        additionalProperties: fields.rest ? this.convert(fields.rest) : fields.open,
      };
    }
    const { description: _description, ...leaf } = leafSchemaOf(core);
    const isCoerced = (core._zod.def as { coerce?: boolean }).coerce;
    const takesAnyText = leaf.type === 'string' && Object.keys(leaf).length === 1;
    return takesAnyText ? leaf : { anyOf: [leaf, { type: 'string', ...(!isCoerced && { pattern: PLACEHOLDER }) }] };
  }
}

/** The schema of a config file. With `isWhole`, these are all the bundles, so any other key is a fault. */
export function fileSchemaOf(schemas: BundleSchemas, isWhole: boolean, reveal: (text: string) => string): JsonSchema {
  const converter = new Converter(reveal);
  const bundles = [...schemas].map(([name, schema]) => [name, schema ? converter.convert(schema) : {}]);
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    type: ['object', 'null'],
    properties: { ...OWN_SECTIONS, ...Object.fromEntries(bundles) },
    patternProperties: { '^when@': { $ref: '#' } },
    additionalProperties: !isWhole,
    definitions: converter.definitions,
  };
}
