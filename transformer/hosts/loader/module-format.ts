import { compileFunction } from 'node:vm';
import { formatOf } from '../../../src/base/module-paths.js';
import type { Manifest } from '../manifest.js';

/**
 * Whether Node would run as CommonJS what the compiler emitted under `"module": "preserve"` or `"esnext"`. Those leave
 * `require` and `module.exports` alone, and outside an ES module package Node then goes by the syntax.
 */
export function runsAsCommonJs(file: string, code: string, manifestOf: (file: string) => Manifest): boolean {
  const format = formatOf(file);
  if (format === 'm' || (format !== 'c' && manifestOf(file).type === 'module')) return false;
  try {
    compileFunction(code.replace(/^#!.*/, ''), ['exports', 'require', 'module', '__filename', '__dirname']);
    return true;
  } catch {
    return false;
  }
}
