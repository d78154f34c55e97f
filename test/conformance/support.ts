import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { once, replace, toggle } from 'tenon-di/config';
import { z } from 'zod';
import { Node } from '../config/support.js';

/** Inputs with the results that Symfony 7.1 gives. A case with `departs` says what Tenon does instead. */
export const casesOf = (name: string) =>
  JSON.parse(readFileSync(join(import.meta.dirname, `${name}.json`), 'utf8')).cases;

/** Writes services depth-first, and numbers each when it is first seen. */
export function describeAll(values: unknown[]) {
  const seen = new Map();
  const describe = (value) => {
    if (value instanceof Node) {
      if (seen.has(value)) return { ref: seen.get(value) };
      seen.set(value, seen.size + 1);
      return { '#': seen.size, args: describe(value.args), calls: describe(value.calls) };
    }
    if (Array.isArray(value)) return value.map(describe);
    if (value instanceof Map) return { map: describe([...value]) };
    if (typeof value === 'function') return { closure: describe(value()) };
    if (typeof value !== 'object' || value === null) return value ?? null;
    if (typeof value.keys === 'function')
      return { locator: value.keys().map((key) => [key, describe(value.get(key))]) };
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, describe(item)]));
  };
  return describe(values);
}

export function observe(container, { get, parameters }) {
  return {
    ...(get && { get: describeAll(get.map((id) => container.get(id))) }),
    ...(parameters && { parameters: Object.fromEntries(parameters.map((name) => [name, container.parameter(name)])) }),
  };
}

const TYPES = {
  object: (node) =>
    (node.ignoreExtraKeys ? z.looseObject : z.object)(
      Object.fromEntries(Object.entries(node.children).map(([key, child]) => [key, schemaOf(child, true)])),
    ),
  list: (node) => z.array(schemaOf(node.items)),
  map: (node) => z.record(z.string(), schemaOf(node.items)),
  enum: (node) => z.literal(node.values),
  variable: () => z.unknown(),
  string: () => z.string(),
  integer: () => z.int(),
  float: () => z.number(),
  boolean: () => z.boolean(),
};

/** A Symfony config tree as a zod schema. */
export function schemaOf(node, isChild = false) {
  let schema = TYPES[node.type](node);
  if ('min' in node || node.notEmpty) schema = schema.min(node.min ?? 1);
  if ('max' in node) schema = schema.max(node.max);
  if (node.type === 'string' && !node.notEmpty) schema = schema.nullable();
  if (node.canBeEnabled || node.canBeDisabled) return toggle(schema, { enabled: node.canBeDisabled });
  if (node.noDeepMerge) schema = replace(schema);
  if (node.noOverwrite) schema = once(schema);
  if ('default' in node) return schema.default(node.default);
  if (node.addDefaults) return schema.prefault({});
  if (node.required || !isChild) return schema;
  return node.type === 'list' ? schema.default([]) : node.type === 'map' ? schema.default({}) : schema.optional();
}
