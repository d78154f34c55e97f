import { commands, RelativePattern, workspace, type ExtensionContext, type WorkspaceFolder } from 'vscode';
import { LanguageClient } from 'vscode-languageclient/node';
import { findServer } from './find-server';

let clients: LanguageClient[] = [];
let restarting = Promise.resolve();

async function clientFor(folder: WorkspaceFolder): Promise<LanguageClient | undefined> {
  const manifests = await workspace.findFiles(new RelativePattern(folder, '**/package.json'), '**/node_modules/**');
  const server = findServer(manifests.map(({ fsPath }) => fsPath).sort((a, b) => a.length - b.length));
  if (server === undefined) return undefined;
  const settings = workspace.getConfiguration('tenon', folder);
  const pattern = `${folder.uri.fsPath.replaceAll('\\', '/').replace(/[[\]{}*?]/g, '[$&]')}/**`;
  return new LanguageClient(
    'tenon',
    'Tenon',
    // Not the editor's own Node: the project's native modules are built for the one on the PATH.
    { command: 'node', args: [server, 'lsp', '--stdio'], options: { cwd: folder.uri.fsPath } },
    {
      workspaceFolder: folder,
      documentSelector: ['typescript', 'typescriptreact'].map((language) => ({ scheme: 'file', language, pattern })),
      initializationOptions: { environment: settings.get('environment'), timeout: settings.get('timeout') },
    },
  );
}

export async function deactivate(): Promise<void> {
  await Promise.allSettled(clients.splice(0).map((client) => client.dispose()));
}

function restart(): Promise<void> {
  const run = async (): Promise<void> => {
    await deactivate();
    const folders = workspace.isTrusted ? (workspace.workspaceFolders ?? []) : [];
    clients = (await Promise.all(folders.map(clientFor))).flatMap((client) => client ?? []);
    // A client shows its own failure to start.
    await Promise.allSettled(clients.map((client) => client.start()));
  };
  return (restarting = restarting.then(run, run));
}

export function activate({ subscriptions }: ExtensionContext): Promise<void> {
  subscriptions.push(
    commands.registerCommand('tenon.restart', restart),
    workspace.onDidChangeWorkspaceFolders(restart),
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration('tenon') && restart()),
  );
  return restart();
}
