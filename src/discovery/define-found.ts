import type { ClassRecord } from '../annotations/class-record.js';
import type { Condition } from '../annotations/decorators.js';
import { TenonError } from '../base/errors.js';
import type { Class } from '../base/key.js';
import type { Build, Context } from '../definition/build.js';
import { classUsesOf, describeClass, factorySpecs, serviceOptionsOf } from '../definition/class-specs.js';
import type { Source } from '../definition/classes.js';
import { displayPath } from '../definition/origin.js';
import { exists } from '../definition/registration.js';
import { SpecDraft, type Spec } from '../definition/spec.js';
import { nameOfKey } from '../types/show.js';

/** The parts of a build that a scan reads or adds to. */
export type ScanTarget = Pick<
  Build,
  'settings' | 'classes' | 'locations' | 'definitions' | 'conditions' | 'inputs' | 'problems'
>;

/** A class that a scan found. */
export interface Found {
  readonly class: Class;
  readonly record: ClassRecord;
  readonly source: Source;
}

/** The module in which a scan found the definition's class. */
export const scannedModuleOf = ({ origin }: Spec): string | undefined =>
  origin && 'record' in origin ? origin.module : undefined;

/** Reports two scanned classes with one id. If either was registered by hand, the first stays, with no error. */
function reportClash({ locations, problems }: Pick<Build, 'locations' | 'problems'>, known: Spec, spec: Spec): void {
  const [first, second] = [scannedModuleOf(known), scannedModuleOf(spec)];
  if (first === undefined || second === undefined || known.bundle !== spec.bundle) return;
  if (known.class === spec.class && known.signature?.record === spec.signature?.record) return;
  const message =
    known.ownType === spec.ownType && known.class && first !== second
      ? `There are two copies of ${spec.name}:\n  ${displayPath(first)}\n  ${displayPath(second)}\nScan only one. If a package is installed twice, run "npm dedupe".`
      : `Two services have the id "${nameOfKey(spec.id)}":\n  ${locations.text(known.origin)}\n  ${locations.text(spec.origin)}\nRename one, or give them different "when" options.`;
  problems.add(locations.problem('invalid-definition', message, spec.origin));
}

/** Turns classes into definitions, with one more for each `@Factory` method. */
export function defineFound(build: ScanTarget, context: Context, found: readonly Found[]): void {
  const { classes, locations, problems } = build;
  const isActive = (spec: Spec, when: Condition | undefined): boolean => {
    try {
      return exists(build, spec, when);
    } catch (error) {
      if (!(error instanceof TenonError)) throw error;
      problems.add(locations.problem(error.code, `${spec.name}: ${error.message}`, spec.origin));
      return true;
    }
  };
  const add = (spec: Spec): void => {
    const known = context.registry.specs.get(spec.id);
    if (known) return reportClash(build, known, spec);
    if (context.registry.aliases.has(spec.id)) return;
    context.registry.put(spec);
    context.registry.fileUnderOwnType(spec);
  };
  for (const { class: target, source } of found) classes.noteSource(target, source);
  for (const { class: target, record, source } of found) {
    const [uses, isIncluded] = [classUsesOf(target, record), record.header.includes(' included ')];
    // A decorator of the user's that made it no service after all.
    if (uses.length === 0 && !isIncluded) continue;
    const options = serviceOptionsOf(uses);
    const spec = new SpecDraft(options.id ?? classes.idOf(target), {
      origin: { record, module: source.module },
      bundle: context.bundle,
    });
    const methods = describeClass(spec, classes, target);
    spec.included = uses.length === 0;
    const isThere = isActive(spec, options.when);
    if (isThere) add(spec);
    // The factories of an absent class are absent for its reason.
    const isMade = (product: Spec, when: Condition | undefined): boolean =>
      isActive(product, isThere ? when : options.when);
    if (methods.length > 0) factorySpecs(spec, methods, isMade).forEach(add);
  }
}
