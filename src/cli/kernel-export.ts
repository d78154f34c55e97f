import { dirname, resolve } from 'node:path';
import { readText } from '../../transformer/hosts/source-text.js';
import { isModule, sourceNamesOf } from '../base/module-paths.js';

const NAME = String.raw`[\p{ID_Continue}$]+`;

function codeOf(file: string): string {
  const sources = isModule(file)
    ? [...sourceNamesOf(file), file]
    : [file, `${file}/index`].flatMap((it) => sourceNamesOf(`${it}.js`));
  for (const source of sources) {
    try {
      return readText(source).replace(/^\s*(\/\*[^]*?\*\/|\/\/.*)/gm, '');
    } catch {
      continue;
    }
  }
  return '';
}

/** Finds `name` in an import or export. For `{ a as name } from 'm'` it returns `a` and `m`. */
function listed(code: string, keyword: string, name: string): { name: string; from?: string } | undefined {
  const lists = new RegExp(
    String.raw`\b${keyword}\s*(${NAME})?\s*,?\s*(?:\{([^}]*)\})?\s*(?:from\s*['"]([^'"]+)['"])?`,
    'gu',
  );
  for (const [, first, list = '', from] of code.matchAll(lists)) {
    if (first === name && from) return { name: 'default', from };
    const pair = list
      .split(',')
      .map((item) => item.trim().split(/\s+as\s+/))
      .find((names) => names.at(-1) === name);
    if (pair) return { name: pair[0]!, from };
  }
  return undefined;
}

function isKernel(file: string, name: string, seen: Set<string>): boolean {
  if (seen.has(`${name} ${file}`)) return false;
  seen.add(`${name} ${file}`);
  const code = codeOf(file);
  const escaped = name.replaceAll('$', '\\$');
  const declaration =
    name === 'default' ? String.raw`export\s+default\s` : String.raw`(?:const|let|var)\s+${escaped}\s*(?::[^=]+)?=`;
  const start = new RegExp(String.raw`\b${declaration}\s*(?:await\s+)?(?:new\s+(?:${NAME}\.)?)?(${NAME})`, 'u').exec(
    code,
  )?.[1];
  const isArrow = new RegExp(String.raw`\b(const|let)\s+${escaped}\s*=\s*(async\s*)?\(`).test(code);
  if (start !== undefined && !isArrow) return isKernel(file, start, seen);
  const isFunction = isArrow || new RegExp(String.raw`\b(function|class)\s+${escaped}\b`).test(code);
  const source = listed(code, 'import', name) ?? listed(code, 'export', name);
  if (source?.from?.startsWith('.')) return isKernel(resolve(dirname(file), source.from), source.name, seen);
  if (source && source.from === undefined && source.name !== name) return isKernel(file, source.name, seen);
  // Another package, or a function of the application, may make the kernel.
  return isFunction ? /\b(new|extends)\s+Kernel\b/.test(code) : /kernel/i.test(source?.name ?? name);
}

/**
 * Whether a source file's default export looks like a kernel, by following its name through the text. `src/app.ts` is
 * also a common name for a program's entry, and a build must not run that.
 */
export const exportsKernel = (file: string): boolean => isKernel(file, 'default', new Set());
