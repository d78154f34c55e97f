import { createHash } from 'node:crypto';
import { watchFile } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type TypeScript from 'typescript';
import type ts from 'typescript';
import { slashed } from '../../read/paths.js';
import type { FilePlan } from '../../read/plan.js';
import { isOurCode } from '../../read/problems.js';
import { findEditCandidates } from '../../read/edit-candidates.js';
import { syntaxOf } from './adapter.js';
import type { ProgramTransformer } from './transformer.js';

/**
 * `tsc` emits a file again when its text or the declarations of its imports change. A record depends on more: an alias
 * three imports away, the package's entry, package.json. These functions make tsc's builder emit in those cases too.
 * They use internal members, which is safe because TypeScript 5.9 and 6 no longer change.
 */

type FileId = number;

interface BuildInfo {
  readonly fileNames?: readonly string[];
  affectedFilesPendingEmit?: (FileId | readonly [FileId, kinds?: number])[];
  emitDiagnosticsPerFile?: (readonly [FileId, readonly { readonly code: number }[]])[];
}

type Versioned = ts.SourceFile & { version?: string };

const JAVASCRIPT_ONLY = 1;
const SUFFIX = '+tenon';

const ownFiles = (program: ts.Program): Versioned[] =>
  program.getSourceFiles().filter((each) => !each.isDeclarationFile && !program.isSourceFileFromExternalLibrary(each));

/**
 * An incremental build with nothing to emit never loads the transformer. So this marks every file with records as
 * "JavaScript still to be emitted" in the .tsbuildinfo. Checking and declarations stay incremental.
 */
export function keepPendingInBuildInfo(api: typeof TypeScript, program: ts.Program): void {
  const builder = program as { getBuildInfo?: () => BuildInfo };
  const { getBuildInfo } = builder;
  const options = program.getCompilerOptions();
  const path = api.getTsBuildInfoEmitOutputFilePath(options);
  if (!getBuildInfo || path === undefined || options.emitDeclarationOnly || options.outFile) return;

  builder.getBuildInfo = () => {
    const info = getBuildInfo();
    const edited = ownFiles(program).filter(
      (each) => Object.values(findEditCandidates(syntaxOf(api), each)).flat().length > 0,
    );
    const sources = new Set<ts.SourceFile | undefined>(edited);
    const pending = new Map((info.affectedFilesPendingEmit ?? []).map((each) => [[each].flat()[0], each]));
    info.fileNames?.forEach((name, index) => {
      if (!sources.has(program.getSourceFile(slashed(resolve(dirname(path), name))))) return;
      pending.set(index + 1, pending.has(index + 1) ? index + 1 : [index + 1, JAVASCRIPT_ONLY]);
    });
    if (pending.size > 0) info.affectedFilesPendingEmit = [...pending.values()];
    // Tenon's own errors are not stored: the next build reports them again if they still apply.
    const kept = info.emitDiagnosticsPerFile
      ?.map(([id, diagnostics]) => [id, diagnostics.filter(({ code }) => !isOurCode(code))] as const)
      .filter(([, diagnostics]) => diagnostics.length > 0);
    info.emitDiagnosticsPerFile = kept?.length ? kept : undefined;
    return info;
  };
}

function fingerprintOf(plan: FilePlan | undefined): string {
  if (!plan) return '';
  const facts = [
    plan.classes.map(({ header, key, body }) => [header, key, body]),
    [...plan.ids.values(), ...plan.callSites.values()],
    plan.problems.map(({ message }) => message),
  ];
  return createHash('sha256').update(JSON.stringify(facts)).digest('hex');
}

/** For each tsconfig, the fingerprint of each file's edits in the first build of this watch. */
const firstFingerprints = new Map<unknown, Map<string, string>>();

/** In watch mode, makes ts-patch pass each later program to the export named `hook` before the builder sees it. */
export function followWatch(program: ts.Program, transformer: ProgramTransformer, hook: string): void {
  const { watch, plugins, configFilePath } = program.getCompilerOptions();
  const entries = plugins as unknown as Record<string, unknown>[] | undefined;
  if (!watch || !entries || entries.some((entry) => entry.import === hook)) return;
  entries.push({ transform: 'tenon-di/transformer', import: hook, transformProgram: true });
  if (firstFingerprints.has(configFilePath)) return;

  const files = ownFiles(program).map((each) => [each.fileName, fingerprintOf(transformer.planOf(each))] as const);
  firstFingerprints.set(configFilePath, new Map(files));
  if (typeof configFilePath !== 'string') return;
  // Reading the tsconfig again drops the entry that was added above.
  watchFile(configFilePath, { persistent: false, interval: 1000 }, () => {
    console.warn(`tenon-di: ${configFilePath} has changed. Restart this watch, or records may be out of date.`);
  });
}

/** Makes a file's edits part of its version, so that the builder sees it change when they do. */
export function markChangedFiles(program: ts.Program, transformer: ProgramTransformer): void {
  const first = firstFingerprints.get(program.getCompilerOptions().configFilePath);
  for (const source of ownFiles(program)) {
    const fingerprint = fingerprintOf(transformer.planOf(source));
    const ofText = source.version?.split(SUFFIX)[0];
    source.version = fingerprint === (first?.get(source.fileName) ?? '') ? ofText : `${ofText}${SUFFIX}${fingerprint}`;
  }
}
