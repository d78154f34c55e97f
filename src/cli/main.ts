#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { keepCompiledModules, turnCacheOff } from '../../transformer/hosts/cache/place.js';
import { addBuildCommand } from './commands/build.js';
import { addInitCommand } from './commands/init.js';
import { addLspCommand } from './commands/lsp.js';
import { addRunCommand } from './commands/run.js';
import { addInspectCommands } from './commands/inspect.js';
import { ExitCode } from './exit-code.js';

// A command imports what is heavy inside its action, so that `--help` and the other commands stay quick.
const program = new Command('tenon')
  .description("Dependency injection for TypeScript in which the constructor's types are the whole wiring")
  .version(TENON_VERSION)
  .showHelpAfterError('Run "tenon --help" for usage.')
  .enablePositionalOptions()
  .exitOverride();

addInitCommand(program);
addBuildCommand(program);
addRunCommand(program);
addInspectCommands(program);
addLspCommand(program);

for (const command of program.commands.filter((each) => each.name() !== 'init'))
  command.option('--no-cache', 'neither read nor write the cache in node_modules/.cache');
program.hook('preAction', (_, command) => {
  if (command.opts().cache === false) turnCacheOff();
  keepCompiledModules('.');
});

try {
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof CommanderError)) throw error;
  process.exitCode = error.exitCode === 0 ? ExitCode.success : ExitCode.usage;
}
