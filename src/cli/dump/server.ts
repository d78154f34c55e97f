// The process that keeps dumps fresh for a bundler plugin, so that the bundler never waits for it to read a project.
import { relative, resolve } from 'node:path';
import type { DumpMessage, DumpOutcome, DumpRequest } from '../../../transformer/hosts/plugin/dump-protocol.js';
import type { Reply } from '../inspect/protocol.js';
import { showProblems } from '../views/problems.js';
import { count, styleOf } from '../views/text.js';
import { DumpKeeper } from './keeper.js';

const keepers = new Map<string, DumpKeeper>();
const send = (message: DumpMessage): void => void (process.connected && process.send!(message));

function outcomeOf(keeper: DumpKeeper, { result, problems, inputs }: Reply<'dump'>): DumpOutcome {
  const location = problems[0]?.location;
  const title = `${count(problems.length, 'problem')} in the wiring, so ${relative('.', keeper.file)} cannot be dumped`;
  const fault = {
    message: `${title}\n\n${showProblems(problems, styleOf({ isTTY: false } as NodeJS.WriteStream))}`,
    location: location && { file: resolve(location.file), line: location.line },
  };
  return {
    file: keeper.file,
    code: keeper.code,
    fault: result ? undefined : fault,
    wasWritten: Boolean(result?.outOfDate.length),
    modules: inputs?.modules ?? [],
    ...keeper.watched,
  };
}

process.on('message', async ({ id, target, watch }: DumpRequest) => {
  const keeper = keepers.get(target.file) ?? new DumpKeeper(target);
  keepers.set(target.file, keeper);
  if (watch) keeper.watch((reply) => send({ outcome: outcomeOf(keeper, reply) }));
  send({ id, outcome: outcomeOf(keeper, await keeper.refresh()) });
});

process.on('disconnect', () => {
  for (const keeper of keepers.values()) keeper.close();
  process.exit(0);
});
