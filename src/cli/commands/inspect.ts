import { Option, type Command } from 'commander';
import { CHECK_FORMATS, GRAPH_FORMATS, OTHER_LISTS } from '../inspect-flags.js';
import type { AppFlags, CheckFlags, ConfigFlags, DumpFlags, GraphFlags, ListFlags } from '../inspect-flags.js';

const runners = (): Promise<typeof import('../run-inspect.js')> => import('../run-inspect.js');

function addCommand(program: Command, name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .option(
      '--app <file>',
      'the module, source or built, whose default export is the kernel (default: "tenon.app" in package.json, else src/app.ts)',
    )
    .option('--env <name>', "the environment (default: the kernel's, else NODE_ENV, else development)")
    .option('--json', 'print JSON');
}

/** The commands that look at an application's wiring. */
export function addInspectCommands(program: Command): void {
  addCommand(program, 'check', 'report every problem in the wiring and the config')
    .addOption(
      new Option('--format <format>', 'github gives annotations in a pull request')
        .choices(CHECK_FORMATS)
        .conflicts('json'),
    )
    .action(async (flags: CheckFlags) => (await runners()).runCheck(flags));

  const list = addCommand(program, 'list', 'list the services, or the tags, parameters, variables, bundles or passes')
    .argument('[text]', 'only those whose name has this text')
    .option('--tag <name>', 'only the services with this tag, in the order of a collection')
    .option('--removed', 'list the services that are not in the container instead')
    .action(async (text: string | undefined, flags: ListFlags) => (await runners()).runList(text, flags));
  for (const kind of OTHER_LISTS) {
    const others = ['tag', 'removed', ...OTHER_LISTS.filter((other) => other !== kind)];
    list.addOption(new Option(`--${kind}`, `list the ${kind}`).conflicts(others));
  }

  addCommand(program, 'explain', 'show what a service gets and why, and who uses it')
    .argument('<service>', 'a class name, an id, or a part of one')
    .action(async (service: string, flags: AppFlags) => (await runners()).runExplain(service, flags));

  addCommand(program, 'config', "show the bundles' merged config, and where each value came from")
    .argument('[bundle]', "only this bundle's")
    .option('--reference', 'print every key of the schema as commented YAML')
    .addOption(new Option('--schema', 'print a JSON Schema for config files').conflicts('reference'))
    .action(async (bundle: string | undefined, flags: ConfigFlags) => (await runners()).runConfig(bundle, flags));

  addCommand(program, 'graph', 'draw the services and what they need')
    .argument('[service]', 'only this one, what it needs, and what needs it')
    .addOption(new Option('--format <format>', 'default: by the ending of --out, else dot').choices(GRAPH_FORMATS))
    .option('--out <file>', 'write to this file')
    .action(async (service: string | undefined, flags: GraphFlags, command: Command) => {
      if (flags.json && (flags.format ?? 'json') !== 'json')
        command.error(`error: --json and --format ${flags.format} contradict each other`);
      await (await runners()).runGraph(service, flags);
    });

  addCommand(program, 'dump', 'write the container as an ES module with static imports')
    .requiredOption('--out <file>', 'the module to write, a .js or .mjs file')
    .option('--entry <service...>', 'keep only what these services reach')
    .option('--check', 'write nothing, and exit with 1 if the file is out of date')
    .addOption(new Option('-w, --watch', 'write it again whenever the wiring changes').conflicts('check'))
    .action(async (flags: DumpFlags, command: Command) => {
      if (!/\.m?js$/.test(flags.out)) command.error('error: a dump is JavaScript, so --out must end in .js or .mjs');
      await (await runners()).runDump(flags);
    });
}
