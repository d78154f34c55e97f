import { posix } from 'node:path';
import { isInstalled, packageManagerOf } from './package-manager.js';
import { buildCommandOf, isDenoProject, type SourceConfig, sourceConfigOf } from './survey.js';

/** The project as init leaves it. */
export interface Outcome {
  readonly kernel: string;
  /** The sample program, if init wrote one. */
  readonly sample: string | undefined;
  readonly isNewKernel: boolean;
  /** The project's tsconfig. Undefined if init created it. */
  readonly existing: SourceConfig | undefined;
  /** The names in its `dependencies` and `devDependencies`. */
  readonly dependencies: readonly string[];
}

/** A program that another tool bundles cannot scan, so it starts from a dump. */
function stepsWithDump(folder: string, { kernel, dependencies, existing }: Outcome, exec: string): string[] {
  const dump = posix.join(posix.dirname(kernel), 'container.js');
  const start = (name: string): string =>
    `Import ${name} from ${dump} where you need a service: (await ${name}()).get(YourClass).`;
  if (dependencies.includes('next')) {
    return [
      ...(existing?.options.experimentalDecorators
        ? []
        : ['For webpack, set "experimentalDecorators" in the tsconfig.']),
      `In next.config, export tenon.next(config, { dump: "${dump}" }), with tenon from "tenon-di/plugin".`,
      `${start('sharedContainer')} See Next.js under Deploying in the manual.`,
    ];
  }
  if (dependencies.includes('wrangler')) {
    return [
      `In wrangler's config, set build.command to "${exec} tenon dump --env production --out ${dump}".`,
      `${start('sharedContainer')} See Cloudflare Workers under Deploying in the manual.`,
    ];
  }
  if (isDenoProject(folder)) {
    return [
      'Set "allowImportingTsExtensions" and "noEmit" in tsconfig.json.',
      `Run "${exec} tenon dump --out ${dump}", with --watch while you work.`,
      `${start('createContainer')} See Deno under Deploying in the manual.`,
    ];
  }
  const plugin = dependencies.includes('vite') ? 'vite' : 'esbuild';
  return [
    `Add a plugin from tenon-di/plugin to your bundler, as in tenon.${plugin}({ dump: "${dump}" }).`,
    `Run "${exec} tenon dump --out ${dump}" once, since tsc needs the dump's declarations.`,
    `${start('createContainer')} See Toolchains in the manual, also for a project with no bundler.`,
  ];
}

const isRunByBun = (dependencies: readonly string[]): boolean =>
  ['@types/bun', 'bun-types'].some((name) => dependencies.includes(name)) &&
  !['next', 'vite', 'wrangler'].some((name) => dependencies.includes(name));

/** How the program gets its container, by what runs it. */
function stepsToStart(folder: string, outcome: Outcome, exec: string): string[] {
  const { kernel, existing, dependencies } = outcome;
  const boot = `Import the kernel from ${kernel} where your program starts: (await kernel.boot()).get(YourClass).`;
  if (isRunByBun(dependencies))
    return [boot, 'In bunfig.toml, set preload = ["tenon-di/register"], at the top and under [test].'];
  if (existing?.options.noEmit || isDenoProject(folder)) return stepsWithDump(folder, outcome, exec);
  return [boot, `Build with "${buildCommandOf(folder)}" in place of tsc, or run the sources with "tenon run".`];
}

export function nextSteps(folder: string, outcome: Outcome): string[] {
  const { kernel, sample, isNewKernel, existing } = outcome;
  const { add, addDev, exec } = packageManagerOf(folder);
  const steps = [
    ...(isInstalled('tenon-di', folder) ? [] : [`${add} tenon-di`]),
    ...(isInstalled('typescript', folder) ? [] : [`${addDev} typescript`]),
  ];
  if (!isNewKernel) return steps;
  const sourceFolder = posix.dirname(kernel);
  if (existing && !sourceConfigOf(folder).fileNames.includes(kernel))
    steps.push(
      `Add "${sourceFolder}" to "include" in ${existing.file}, so that the kernel and the services are built.`,
    );
  if (sample) return [...steps, `${exec} tenon run ${sample}`];
  const where = sourceFolder === '.' ? 'the project' : sourceFolder;
  if (existing?.options.erasableSyntaxOnly)
    steps.push(`To write constructor(private db: Db), remove "erasableSyntaxOnly" from ${existing.file}.`);
  return [
    ...steps,
    `Mark an exported class anywhere in ${where} with @Service() from "tenon-di".`,
    ...stepsToStart(folder, outcome, exec),
    `${exec} tenon check`,
  ];
}
