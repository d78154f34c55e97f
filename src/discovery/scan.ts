import type { Problem } from '../base/errors.js';
import { groupedError } from '../base/grouping.js';
import { stemOf } from '../base/module-paths.js';
import type { Build, Context } from '../definition/build.js';
import type { Search } from '../definition/inputs.js';
import { displayPath } from '../definition/origin.js';
import { findCandidates, type Candidates } from './candidate-files.js';
import { defineFound, type ScanTarget } from './define-found.js';
import { findModules } from './module-files.js';
import { ServiceImporter } from './service-importer.js';
import { HOW_TO_BUNDLE, HOW_TO_TRANSFORM } from './without-transformer.js';

/** What one pattern found. */
type Searched = Candidates & { readonly search: Search; readonly files: readonly string[] };

/** A hint for a path that was not found in a bundle with no `root`. Empty in any other case. */
export function rootlessHint({ settings }: Pick<Build, 'settings'>, { bundle }: Context): string {
  if (bundle === undefined || settings.bundles.get(bundle)?.directory !== undefined) return '';
  return `\nThe bundle "${bundle}" has no "root", so its paths start from the application's. Give it root: import.meta.url.`;
}

function emptyScan(build: Pick<Build, 'settings' | 'locations'>, context: Context, searched: Searched): Problem {
  const { pattern, directory } = searched.search;
  const { files } = searched;
  const count = `${files.length} file${files.length === 1 ? '' : 's'}`;
  const message =
    files.length === 0
      ? `The scan of "${pattern}" finds no module. It starts from ${displayPath(directory)}.\nCorrect the pattern, "root" or "exclude". Tests and declaration files do not count.`
      : `The scan of "${pattern}" finds ${count}, but no service.\nMark classes with @Service(), or list the files under the transformer's "include". If you have: ${HOW_TO_TRANSFORM}`;
  const hint = context.importing ? '' : rootlessHint(build, context);
  return build.locations.problem('scan-empty', `${message}${hint}\n${HOW_TO_BUNDLE}`, context.origin);
}

/** Reports `transformer-missing` once, however many classes it affects. */
function mergeTransformerMissing(problems: readonly Problem[]): Problem[] {
  const [first, ...repeats] = problems.filter(({ code }) => code === 'transformer-missing');
  const others = problems.filter(({ code }) => code !== 'transformer-missing');
  const more = repeats.length > 0 ? `\nThe same goes for ${repeats.length} more.` : '';
  return first ? [{ ...first, message: first.message + more }, ...others] : others;
}

/** Defines the services in directories or globs. */
export async function scan(
  build: ScanTarget,
  context: Context,
  patterns: readonly string[],
  exclude: readonly string[],
): Promise<void> {
  const isNegated = (pattern: string): boolean => pattern.startsWith('!');
  const unwanted = [...exclude, ...patterns.filter(isNegated).map((pattern) => pattern.slice(1))];
  const searched: Searched[] = [];
  for (const pattern of patterns.filter((it) => !isNegated(it))) {
    const search: Search = { for: 'modules', directory: context.directory, pattern, exclude: unwanted };
    const files = await findModules(search);
    build.inputs.addSearch(search, files);
    for (const path of files) build.inputs.addFile(path);
    searched.push({ search, files, ...(await findCandidates(files)) });
  }

  const importer = new ServiceImporter(build, context);
  const likely = searched.flatMap((each) => each.likely);
  await importer.import(likely);
  // If an unknown loader runs the transformer, a file's text shows no services. Then import all that may have one.
  const undecided = searched.flatMap((each) => each.undecided);
  if (likely.some((entry) => importer.wasTransformedOnImport(entry))) await importer.import(undecided);

  const { rootModule } = build.settings;
  const empty: Problem[] = [];
  for (const result of searched) {
    const { files, likely: candidates } = result;
    const hasService = files.some((file) => importer.byFile.get(file)?.length);
    if (hasService || (candidates.length > 0 && importer.problems.length > 0)) continue;
    // An application that scans its own folder may well define all of its services elsewhere.
    const isOwnFolder = rootModule !== undefined && files.some((file) => stemOf(file) === stemOf(rootModule));
    const problem = emptyScan(build, context, result);
    if (isOwnFolder) build.problems.warn(problem);
    else empty.push(problem);
  }
  const { problems, cause } = importer;
  // Stop here: wiring without the missing services would bury these problems under follow-up errors.
  if (empty.length + problems.length > 0)
    throw groupedError(mergeTransformerMissing([...empty, ...problems]), cause === undefined ? undefined : { cause });
  const files = new Set(searched.flatMap((each) => each.files));
  const found = [...files].flatMap((file) => importer.byFile.get(file) ?? []);
  defineFound(build, context, found);
}
