import { TenonError, WiringError, type Problem } from '../base/errors.js';
import { messageOf } from '../base/plain-data.js';
import type { Build } from '../definition/build.js';
import { passBuilder } from '../definition/builder.js';
import { PHASES, type Phase } from '../definition/pass.js';
import { runHook } from '../definition/tasks.js';
import type { BuiltInPass, Compilation } from './compilation.js';
import { orderPasses, phaseOf, type Orderable } from './pass-order.js';
import { autoconfigure } from './passes/autoconfigure.js';
import { autowire } from './passes/autowire.js';
import { collectTags } from './passes/collect-tags.js';
import { decorate } from './passes/decorate.js';
import { linkForeignClasses } from './passes/link-foreign-classes.js';
import { removeUnused } from './passes/remove-unused.js';
import { resolveParents } from './passes/resolve-parents.js';
import { validateTags } from './passes/validate-tags.js';

const BUILT_IN: readonly BuiltInPass[] = [
  linkForeignClasses,
  validateTags,
  autoconfigure,
  resolveParents,
  decorate,
  autowire,
  collectTags,
  removeUnused,
];

/** A pass, in the order in which it runs. */
export interface PassInfo {
  readonly name: string;
  readonly phase: Phase;
  readonly priority: number;
  readonly builtIn: boolean;
  /** The bundle that added it. */
  readonly bundle: string | undefined;
}

type Entry = Build['passes'][number];
type Step = Orderable & { readonly builtIn?: BuiltInPass; readonly entry?: Entry };

function stepOf(build: Build, entry: Entry): Step {
  const { name, phase, priority, before, after, process } = entry.pass ?? {};
  const isValid =
    typeof name === 'string' &&
    typeof process === 'function' &&
    (phase === undefined || PHASES.includes(phase)) &&
    !Number.isNaN(Number(priority ?? 0)) &&
    [before, after].every((names) => names === undefined || Array.isArray(names));
  if (isValid) return { name, phase, priority, before, after, entry };
  const message =
    `The pass "${String(name)}" is malformed. It needs a name and a process function, and may have a priority, ` +
    `lists "before" and "after", and a phase: ${PHASES.join(', ')}.`;
  throw new WiringError([build.problem('invalid-definition', message, entry.origin)]);
}

function stepsOf(build: Build): Step[] {
  const steps = [
    ...BUILT_IN.map((pass) => ({ ...pass, builtIn: pass })),
    ...build.passes.map((entry) => stepOf(build, entry)),
  ];
  try {
    return build.passes.length === 0 ? steps : orderPasses<Step>(steps);
  } catch (error) {
    const involved = build.passes.find(({ pass }) => messageOf(error).includes(`"${pass.name}"`));
    throw new WiringError([build.problem('invalid-definition', messageOf(error), involved?.origin)]);
  }
}

async function runUserPass(build: Build, { pass, bundle, origin }: Entry, earlier: () => Problem[]): Promise<void> {
  const directory = (bundle !== undefined && build.settings.bundles.get(bundle)?.directory) || build.settings.root;
  const builder = passBuilder(build, bundle, directory);
  try {
    await runHook(build, () => pass.process(builder));
  } catch (error) {
    const lead = `The pass "${pass.name}" failed: `;
    const problems =
      error instanceof WiringError
        ? error.problems.map((problem) => ({ ...problem, message: lead + problem.message }))
        : [build.problem(error instanceof TenonError ? error.code : 'pass-failed', lead + messageOf(error), origin)];
    // An earlier fault may well be why the pass failed.
    throw new WiringError([...earlier(), ...problems], { cause: error });
  }
}

/** Runs every pass. Returns their order, and the faults that the built-in ones found. */
export async function runPasses(compilation: Compilation): Promise<{ passes: PassInfo[]; problems: Problem[] }> {
  const { build } = compilation;
  const steps = stepsOf(build);
  const found = new Map<BuiltInPass, readonly Problem[]>();
  const problems = (): Problem[] => [...build.problems, ...[...found.values()].flat()];
  const runBuiltIn = async (pass: BuiltInPass): Promise<void> => {
    build.pass = pass.name;
    found.set(pass, await pass.run(compilation));
  };
  for (const { name, builtIn, entry } of steps) {
    if (builtIn) {
      await runBuiltIn(builtIn);
      continue;
    }
    const version = build.version;
    build.pass = name;
    await runUserPass(build, entry!, problems);
    // So a change takes effect in whatever phase it is made.
    if (build.version !== version) for (const pass of [...found.keys()]) await runBuiltIn(pass);
  }
  build.pass = undefined;
  const passes = steps.map((step) => ({
    name: step.name,
    phase: phaseOf(step),
    priority: step.priority ?? 0,
    builtIn: step.builtIn !== undefined,
    bundle: step.entry?.bundle,
  }));
  return { passes, problems: problems() };
}
