import type ts from 'typescript';
import type { Compiler } from '../read/compiler.js';
import { SetupError } from './settings.js';

/** The specifiers that a file imports, as the compiler collected them. */
export const specifiersIn = (source: ts.SourceFile): readonly ts.StringLiteral[] =>
  ((source as { imports?: readonly ts.StringLiteral[] }).imports ?? []).filter(({ pos }) => pos >= 0);

/** The message for TypeScript 7 under Yarn Plug'n'Play. Yarn patches only older versions to read its archives. */
export function plugAndPlayProblem(version: string): string | undefined {
  if (!process.versions.pnp || !version.startsWith('7.')) return undefined;
  return `TypeScript 7 cannot read packages under Yarn Plug'n'Play. Set "nodeLinker: node-modules" in .yarnrc.yml, or run: yarn add --dev typescript@6`;
}

function whyTenonIsNotFound(version: string, { noResolve }: ts.CompilerOptions): string {
  if (noResolve) return 'It compiles each file alone, as with "transpileOnly" or "noResolve". Turn that off.';
  return (
    plugAndPlayProblem(version) ??
    'Install tenon-di in that package, keep its .d.ts files, and check "moduleResolution" and "paths" in the tsconfig.'
  );
}

export function tenonResolves(compiler: Compiler, source: ts.SourceFile): boolean {
  const ours = specifiersIn(source).find(({ text }) => text === 'tenon-di');
  return !ours || compiler.declarationsAt(ours).length > 0;
}

/** If `tenon-di` does not resolve, `@Service` looks like another library's decorator and no service is recorded. */
export function assertTenonResolves(
  compiler: Compiler,
  source: ts.SourceFile,
  version: string,
  options: ts.CompilerOptions,
): void {
  if (tenonResolves(compiler, source)) return;
  throw new SetupError(
    `TypeScript ${version} cannot find the types of "tenon-di" from ${source.fileName}. ${whyTenonIsNotFound(version, options)}`,
  );
}
