import { readFileSync } from 'node:fs';
import { dirname, relative, sep } from 'node:path';
import { messageOf } from '../../../base/errors.js';
import { declarationsNameOf } from '../../../base/module-paths.js';
import { displayPath } from '../../../definition/origin.js';
import { withoutLines } from '../../../kernel/dump/exports.js';
import { misnamedWarning } from '../../../kernel/dump/render.js';
import { writeAtomically } from '../../../kernel/dump/write.js';
import { outputOf } from '../../output-places.js';
import { failure } from '../failure.js';
import { findService } from '../find.js';
import type { Tasks } from '../protocol.js';
import type { Dump } from '../results.js';
import type { Session } from '../session.js';

/** Whether the file has this text. Line endings are ignored, and without `isExact` so are recorded line numbers. */
function hasText(file: string, text: string, isExact: boolean): boolean {
  try {
    const held = readFileSync(file, 'utf8').replaceAll('\r\n', '\n');
    return held === text || (!isExact && withoutLines(held) === withoutLines(text));
  } catch {
    return false;
  }
}

async function idsOf(session: Session, entries: readonly string[]): Promise<string[] | undefined> {
  if (entries.length === 0) return undefined;
  const catalog = await session.catalog();
  // Only the problems of what the entries reach count, and compiling finds those again.
  session.problems = [];
  return entries.map((entry) => findService(catalog, entry).id);
}

export async function dump(session: Session, input: Tasks['dump']['input'], app: string): Promise<Dump> {
  const { file, mode, places, project, entries } = input;
  const compiled = await session.observed.compileToDump({ entries: await idsOf(session, entries) });
  const relocate = (path: string): string => outputOf(path, places) ?? path;
  if ([app, ...compiled.checked.classes.modules.keys()].some((module) => relocate(module) === file)) {
    throw failure('not-dumpable', `${displayPath(file)} is a module of the application. Give --out another file.`);
  }
  const recipe = {
    app: relative(dirname(file), relocate(app)).replaceAll(sep, '/'),
    env: compiled.checked.settings.environment,
    ...(entries.length > 0 && { entries }),
  };
  const { code, declarations } = await compiled.render(file, { relocate, project, recipe });
  const files = [[declarationsNameOf(file), declarations] as const, [file, code] as const];
  const stale = files.filter(([path, text]) => !hasText(path, text, mode === 'write'));
  await writeAtomically(mode === 'check' ? [] : stale).catch((error: unknown) => {
    throw failure('write-failed', `Cannot write ${displayPath(file)}: ${messageOf(error)}`);
  });
  const misnamed = mode === 'write' && stale.length > 0 && misnamedWarning(file);
  if (misnamed) console.error(`warning: ${misnamed.message} A bundler does not mind.`);
  const shown = (list: typeof files): string[] => list.map(([path]) => displayPath(path)).reverse();
  return { files: shown(files), outOfDate: shown(stale) };
}
