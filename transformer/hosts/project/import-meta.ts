import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { later } from '../later.js';

const acorn = later<typeof import('acorn')>('acorn');

/** It is as long as `import.meta`, so that no column of the source map moves. */
const STAND_IN = 'import$meta';

/** ES modules often declare these for themselves, which CommonJS allows only with `var`. */
const REDECLARED = /^(const|let)(?= (__dirname|__filename|require) =)/gm;

function definitionFor(file: string): string {
  const facts = JSON.stringify({ url: pathToFileURL(file).href, filename: file, dirname: dirname(file) });
  const resolve = String.raw`(id) => /^(\.{0,2}\/|\w+:)/.test(id) ? new URL(id, ${STAND_IN}.url).href : require('node:url').pathToFileURL(require.resolve(id)).href`;
  return `var ${STAND_IN} = Object.assign(${facts}, { resolve: ${resolve} });`;
}

/** Completes an ES module's conversion to CommonJS, in which the compiler leaves `import.meta` as it is. */
export function withoutImportMeta(converted: string, file: string): string {
  if (!converted.includes('import.meta')) return converted;
  let code = converted;
  for (const { type, start } of acorn().tokenizer(converted, { ecmaVersion: 'latest' })) {
    if (type.keyword === 'import' && converted.startsWith('import.meta', start))
      code = code.slice(0, start) + STAND_IN + code.slice(start + STAND_IN.length);
  }
  return code
    .replace(REDECLARED, (keyword) => 'var'.padEnd(keyword.length))
    .replace(/^(#!.*\n)?("use strict";)?/, (start) => start + definitionFor(file));
}
