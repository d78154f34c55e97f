import type { Problem } from '../base/errors.js';
import { groupedError } from '../base/grouping.js';
import type { Build } from '../definition/build.js';
import { Analysis } from './analysis.js';
import { checkAbstractReferences } from './checks/abstract-references.js';
import { checkArguments } from './checks/arguments.js';
import { checkCaptive } from './checks/captive.js';
import type { Check, Subject } from './checks/check.js';
import { checkConstructible } from './checks/constructible.js';
import { checkCycles } from './checks/cycles.js';
import { checkForeignDecorators, checkOwnDecorators } from './checks/decorators.js';
import { checkDeferredAsync } from './checks/deferred-async.js';
import { checkDeprecations } from './checks/deprecations.js';
import { checkDepth } from './checks/depth.js';
import { checkInheritedConstructors } from './checks/inherited.js';
import { checkMakes } from './checks/makes.js';
import { checkMethods } from './checks/methods.js';
import { checkSettings } from './checks/settings.js';
import {
  checkIdlePrimaries,
  checkPassedOverFactories,
  checkDoubtedProviders,
  checkReplacedDefaults,
  checkUncheckedConstraints,
} from './checks/surprises.js';
import { checkTypes } from './checks/types.js';
import { checkUnreadTags } from './checks/unread-tags.js';
import { checkUnresolved } from './checks/unresolved.js';
import { checkUnusedBindings } from './checks/unused-bindings.js';
import type { Compilation, CompileOptions } from './compilation.js';
import type { Fault } from './graph.js';
import { Report } from './report.js';
import { runPasses, type PassInfo } from './run-passes.js';

const CHECKS: readonly Check[] = [
  checkUnresolved,
  checkSettings,
  checkConstructible,
  checkInheritedConstructors,
  checkArguments,
  checkMethods,
  checkOwnDecorators,
  checkTypes,
  checkMakes,
  checkAbstractReferences,
  checkCycles,
  checkCaptive,
  checkDeferredAsync,
  checkDepth,
  checkDeprecations,
  checkForeignDecorators,
  checkReplacedDefaults,
  checkIdlePrimaries,
  checkPassedOverFactories,
  checkDoubtedProviders,
  checkUncheckedConstraints,
  checkUnreadTags,
  checkUnusedBindings,
];

/** A graph that has passed every check. */
export interface CheckedGraph extends Subject {
  readonly passes: readonly PassInfo[];
  readonly warnings: readonly Problem[];
}

/** A graph with whatever is wrong in it. It can be shown, but no code can be made from it. */
export interface ExaminedGraph extends CheckedGraph {
  /** What the checks' problems were made from. */
  readonly faults: readonly Fault[];
  readonly problems: readonly Problem[];
}

/** Drops repeats, and sorts the checks' problems by file and line, as a compiler does. */
function mergeProblems(early: readonly Problem[], checked: readonly Problem[]): Problem[] {
  const sorted = checked.toSorted(({ location: a }, { location: b }) =>
    a?.file === b?.file ? (a?.line ?? 0) - (b?.line ?? 0) : (a?.file ?? '') < (b?.file ?? '') ? -1 : 1,
  );
  const identify = ({ code, message, location }: Problem): string =>
    `${code} ${location?.file}:${location?.line} ${message}`;
  return [...new Map([...early, ...sorted].map((problem) => [identify(problem), problem])).values()];
}

/** Runs the passes and the checks. Afterwards the definitions are read-only. It throws only where a pass fails. */
export async function examine(build: Build, options: CompileOptions): Promise<ExaminedGraph> {
  const { settings, classes, locations, definitions, conditions, parameters, config, inputs } = build;
  const compilation: Compilation = { settings, classes, locations, definitions, parameters, config, options };
  const [passes, problems] = await runPasses(build, compilation).finally(() => build.changes.freeze());
  const graph = compilation.graph!;
  const analysis = new Analysis(graph);
  const subject: Subject = {
    settings,
    classes,
    locations,
    definitions,
    conditions,
    parameters,
    config,
    inputs,
    graph,
    analysis,
  };
  const report = new Report(subject);
  for (const check of CHECKS) check(subject, report);
  const warnings = mergeProblems(build.problems.warnings, report.warnings);
  return { ...subject, passes, faults: report.faults, problems: mergeProblems(problems, report.problems), warnings };
}

/** Throws every fault in one error. */
export async function compile(build: Build, options: CompileOptions): Promise<CheckedGraph> {
  const examined = await examine(build, options);
  if (examined.problems.length > 0) throw groupedError(examined.problems);
  return examined;
}
