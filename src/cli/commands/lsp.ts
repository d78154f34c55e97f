import { Option, type Command } from 'commander';

export function addLspCommand(program: Command): void {
  program
    .command('lsp')
    .description("serve an editor with the wiring, which runs the project's code as check does")
    .requiredOption('--stdio', 'talk over standard input and output')
    // Editors add it.
    .addOption(new Option('--clientProcessId <id>').hideHelp())
    .action(async () => (await import('../lsp/server.js')).serve());
}
