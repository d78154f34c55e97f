import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

export const load = (dir: string, file: string) => import(pathToFileURL(join(dir, file)).href);
export const loadCommonJs = (dir: string, file: string) => createRequire(import.meta.url)(join(dir, file));

/** A class's own record, with its body parsed. */
export function recordOf(target) {
  if (!Object.hasOwn(target, 'tenon:record')) throw new Error(`${target.name} has no record of its own`);
  const [header, key, body, ...values] = target['tenon:record']();
  return { header, role: header.split(' ')[1], key, values, ...JSON.parse(body) };
}

/** What each parameter asks for, by its name, without the members that it requires. */
export function needsOf(record) {
  const needs = (record.parameters ?? []).map(({ name, need }) => [name, need]);
  return JSON.parse(
    JSON.stringify(Object.fromEntries(needs), (key, value) => (key === 'requires' ? undefined : value)),
  );
}
