import { messageOf, TenonError, WiringError, type Problem } from '../base/errors.js';
import { hideSecrets } from '../base/secrets.js';
import type { Build } from '../definition/build.js';
import { passBuilder } from '../definition/builder.js';
import type { AddedPass } from '../definition/definitions.js';
import { PHASES, type Phase } from '../definition/pass.js';
import { BUILT_IN_PASSES, type BuiltInPass } from './built-in-passes.js';
import type { Compilation } from './compilation.js';
import { orderPasses, phaseOf, type Orderable } from './pass-order.js';

/** A pass, in the order in which it runs. */
export interface PassInfo {
  readonly name: string;
  readonly phase: Phase;
  readonly priority: number;
  readonly builtIn: boolean;
  /** The bundle that added it. */
  readonly bundle: string | undefined;
}

type Step = Orderable & { readonly builtIn?: BuiltInPass; readonly entry?: AddedPass };

function stepOf({ locations }: Build, entry: AddedPass): Step {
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
  throw new WiringError([locations.problem('invalid-definition', message, entry.origin)]);
}

function stepsOf(build: Build): Step[] {
  const { definitions, locations } = build;
  const steps = [
    ...BUILT_IN_PASSES.map((pass) => ({ ...pass, builtIn: pass })),
    ...definitions.passes.map((entry) => stepOf(build, entry)),
  ];
  try {
    return definitions.passes.length === 0 ? steps : orderPasses<Step>(steps);
  } catch (error) {
    const involved = definitions.passes.find(({ pass }) => messageOf(error).includes(`"${pass.name}"`));
    throw new WiringError([locations.problem('invalid-definition', messageOf(error), involved?.origin)]);
  }
}

async function runUserPass(build: Build, { pass, bundle, origin }: AddedPass, earlier: () => Problem[]): Promise<void> {
  const { settings, locations } = build;
  const directory = (bundle !== undefined && settings.bundles.get(bundle)?.directory) || settings.root;
  const builder = passBuilder(build, bundle, directory);
  try {
    await build.hooks.run(`the pass "${pass.name}"`, () => pass.process(builder));
  } catch (error) {
    const lead = `The pass "${pass.name}" failed: `;
    const code = error instanceof TenonError ? error.code : 'pass-failed';
    const problems =
      error instanceof WiringError
        ? error.problems.map((problem) => ({ ...problem, message: lead + problem.message }))
        : [locations.problem(code, lead + hideSecrets(messageOf(error), build.config.secrets), origin)];
    // An earlier fault may well be why the pass failed.
    throw new WiringError([...earlier(), ...problems], { cause: error });
  }
}

/** Runs every pass. Returns their order, and the faults that the built-in ones found. */
export async function runPasses(build: Build, compilation: Compilation): Promise<[PassInfo[], Problem[]]> {
  const { changes } = build;
  const steps = stepsOf(build);
  const found = new Map<BuiltInPass, readonly Problem[]>();
  const problems = (): Problem[] => [...build.problems.errors, ...[...found.values()].flat()];
  const runBuiltIn = async (pass: BuiltInPass): Promise<void> => {
    changes.creditTo(pass.unlisted ? undefined : pass.name);
    found.set(pass, (await pass.run(compilation)) ?? []);
  };
  for (const { name, builtIn, entry } of steps) {
    if (builtIn) {
      await runBuiltIn(builtIn);
      continue;
    }
    const { count } = changes;
    changes.creditTo(name);
    await runUserPass(build, entry!, problems);
    // After a change, the built-in passes that have run already run again, so it takes effect in any phase.
    if (changes.count !== count) for (const pass of [...found.keys()]) await runBuiltIn(pass);
  }
  changes.creditTo(undefined);
  const passes = steps.map((step) => ({
    name: step.name,
    phase: phaseOf(step),
    priority: step.priority ?? 0,
    builtIn: step.builtIn !== undefined,
    bundle: step.entry?.bundle,
  }));
  return [passes, problems()];
}
