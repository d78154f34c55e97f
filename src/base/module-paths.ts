// How the names of a module's source, output and declarations relate. Nothing here reads the disk.

/** The letter before `ts` or `js`: `.mts` compiles to `.mjs`, and has its declarations in `.d.mts`. */
type Format = '' | 'm' | 'c';

/** For hosts that take a filter. It matches declaration files too. */
export const TYPESCRIPT_ENDING = /\.([cm]?ts|tsx)$/;
export const SOURCE_ENDINGS: readonly string[] = ['.ts', '.tsx', '.mts', '.cts'];
export const DECLARATION_ENDINGS: readonly string[] = ['.d.ts', '.d.mts', '.d.cts'];

const MODULE = /\.([cm]?)[jt]sx?$/;
const JAVASCRIPT = /\.([cm]?)jsx?$/;
const DECLARATIONS = /\.d\.([cm]?)ts$/;
const TEST_OR_DECLARATIONS = /\.d(\.[^.]+)?\.[cm]?ts$|\.(test|spec|e2e-spec)\.[cm]?[jt]sx?$/;

const sourceEndingsOf = (format: Format): string[] => (format ? [`.${format}ts`] : ['.ts', '.tsx']);

/** The endings of sources, then those of their output. */
export const endingsOf = (format: Format): string[] => [
  ...sourceEndingsOf(format),
  ...(format ? [`.${format}js`] : ['.js', '.jsx']),
];

export const formatOf = (file: string): Format => (MODULE.exec(file)?.[1] ?? '') as Format;

/** TypeScript or JavaScript of any kind. */
export const isModule = (file: string): boolean => MODULE.test(file);
export const isJavaScript = (file: string): boolean => JAVASCRIPT.test(file);
/** JavaScript that Node can run, so no `.jsx`. */
export const isPlainJavaScript = (file: string): boolean => /\.[cm]?js$/.test(file);
export const isDeclarations = (file: string): boolean => DECLARATIONS.test(file);
/** TypeScript that compiles to JavaScript, so no declaration file. */
export const isSource = (file: string): boolean => TYPESCRIPT_ENDING.test(file) && !isDeclarations(file);
/** A module that a scan may take. */
export const isApplicationCode = (file: string): boolean => isModule(file) && !TEST_OR_DECLARATIONS.test(file);
export const isDataFile = (file: string): boolean => /\.(ya?ml|jsonc?)$/i.test(file);
/** A module, JSON or YAML: the files whose change makes a watcher look at the wiring again. */
export const mayAffectWiring = (file: string): boolean => isModule(file) || isDataFile(file);
export const isInstalled = (file: string): boolean => /[\\/]node_modules[\\/]/.test(file);

/** `mail/smtp` for `mail/smtp.ts`, `mail/smtp.mjs` or `mail/smtp.d.ts`. */
export const withoutEnding = (path: string): string => path.replace(/(\.d)?\.[cm]?[jt]sx?$/, '');

/** Equal for a source and its output, and different for `a.ts` and `a.mts`. */
export const stemOf = (file: string): string => file.replace(MODULE, '.$1');

/** The JavaScript that a source compiles to, or that declarations describe. Any other name stays. */
export const outputNameOf = (file: string): string => file.replace(/(?:\.d)?\.([cm]?)tsx?$/, '.$1js');

/** The sources that compile to a JavaScript file of this name. */
export const sourceNamesOf = (file: string): string[] =>
  isJavaScript(file) ? sourceEndingsOf(formatOf(file)).map((ending) => file.replace(MODULE, ending)) : [];

/** `container.d.mts` for `container.mjs`, and `mail.d.ts` for `mail.ts` or `mail`. */
export const declarationsNameOf = (file: string): string => `${withoutEnding(file)}.d.${formatOf(file)}ts`;

/** A path or a glob, once with each ending that its sources and their output may have. */
export function withEveryEnding(pattern: string): string[] {
  const [, stem, written] = /^(.*)\.\{?((?:[cm]?[jt]sx?,?)+)\}?$/s.exec(pattern) ?? [];
  if (stem === undefined) return [pattern];
  const endings = written!.split(',').flatMap((ending) => endingsOf(formatOf(`.${ending}`)));
  return [...new Set(endings)].map((ending) => stem + ending);
}
