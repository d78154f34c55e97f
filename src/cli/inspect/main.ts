// The child process that loads an application for a command. Its output, open handles and module cache stay in here.
import { writeSync } from 'node:fs';
import { text as textOf } from 'node:stream/consumers';
import { messageOf } from '../../base/errors.js';
import { displayPath } from '../../definition/origin.js';
import { whereThrown } from '../../discovery/thrown.js';
import { ON_BOOT } from '../../kernel/inspection.js';
import { failure, placeOf, problemsOf } from './failure.js';
import { inputsOf } from './inputs.js';
import { loadApp, prepareFor } from './load-app.js';
import { REPLY_DESCRIPTOR, STAND_BY, type Reply, type Request } from './protocol.js';
import { Session } from './session.js';
import { check } from './tasks/check.js';
import { dump } from './tasks/dump.js';
import { editor, editorReport } from './tasks/editor.js';
import { explain } from './tasks/explain.js';
import { graph } from './tasks/graph.js';
import { list } from './tasks/list.js';
import { endWithParent } from './watchdog.js';

// Only these load zod.
const ofConfig = (name: 'config' | 'reference' | 'schema') => async (session: Session, input: object) =>
  (await import('./tasks/config.js'))[name](session, input);

const TASKS = {
  check,
  list,
  explain,
  graph,
  dump,
  editor: (_: Session, _input: object, app: string) => editor(session, app, (result) => send({ result, problems: [] })),
  config: ofConfig('config'),
  reference: ofConfig('reference'),
  schema: ofConfig('schema'),
};

const isSpare = process.argv[2] === STAND_BY;
if (isSpare) endWithParent();
// An error is ignored here: loading the application hits it again, and reports it.
if (isSpare) await prepareFor(process.argv.splice(2)[1]!).catch(() => {});
// Read as a stream: the loader may have made stdin non-blocking, and `readFileSync` would then fail with EAGAIN.
const text = await textOf(process.stdin);
// The command has ended without a request.
if (text === '') process.exit(0);
const request = JSON.parse(text) as Request;
if (request.task === 'editor' && !isSpare) endWithParent();
const session = new Session();
const exit = process.exit.bind(process);

function send(reply: Reply): void {
  const bytes = Buffer.from(`${session.disclosure.serialize(reply)}\n`);
  for (let written = 0; written < bytes.length;) written += writeSync(REPLY_DESCRIPTOR, bytes, written);
}

function finish(reply: Reply): never {
  const isKeptFresh = 'mode' in request.input && request.input.mode === 'refresh';
  const inputs = isKeptFresh ? inputsOf(session.build) : undefined;
  send({ ...reply, inputs });
  return exit(0);
}

function fail(error: unknown): never {
  const { location, note } = whereThrown(error);
  const message = `${displayPath(request.app)} threw while its wiring was built: ${messageOf(error)}${note}`;
  const problems = problemsOf(error) ?? [{ code: 'app-failed', message, location }];
  // The transformer's findings may say why.
  return finish({
    problems,
    result: request.task === 'editor' ? editorReport(session, request.app, problems) : undefined,
  });
}

function refuseBoot(): never {
  const message =
    `${displayPath(request.app)} boots a container while it is loaded, and a command constructs no service.\n` +
    'Let it only export the kernel, and call boot() in another file, such as src/main.ts.';
  return fail(failure('app-boots', message, placeOf(new Error())));
}

function refuseExit(code: unknown = process.exitCode ?? 0): never {
  const location = placeOf(new Error());
  const message =
    `${location?.file ?? displayPath(request.app)} ended the process (exit code ${String(code)}) while it was loaded.\n` +
    'Start the program, and end it, in a file that the kernel neither imports nor scans.';
  return fail(failure('app-failed', message, location));
}

Object.assign(globalThis, { [ON_BOOT]: refuseBoot });
process.exit = refuseExit;
process.on('uncaughtException', fail);
try {
  session.kernel = await loadApp(request.app, request.environment);
  const result = await TASKS[request.task](session, request.input as never, request.app);
  finish({ result, problems: session.problems });
} catch (error) {
  fail(error);
}
