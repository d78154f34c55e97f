import type { DumpTarget } from '../../../transformer/hosts/plugin/dump-protocol.js';
import type { Reply } from '../inspect/protocol.js';
import { showProblems } from '../views/problems.js';
import { count, styleOf } from '../views/text.js';
import { DumpKeeper } from './keeper.js';

function print({ result, problems }: Reply<'dump'>): void {
  if (!result) console.error(showProblems(problems, styleOf(process.stderr)));
  const outcome = !result
    ? `Found ${count(problems.length, 'problem')}, and left the dump as it was.`
    : result.outOfDate.length > 0
      ? `Wrote ${result.outOfDate.join(' and ')}.`
      : `${result.files[0]} is up to date.`;
  console.log(`${new Date().toLocaleTimeString()} - ${outcome} Watching for file changes.`);
}

const printJson = ({ result, problems }: Reply<'dump'>): void =>
  console.log(JSON.stringify(result ?? { ok: false, problems }));

/** `tenon dump --watch`, which runs until the process is ended. */
export async function watchDump(target: DumpTarget, asJson: boolean): Promise<void> {
  const keeper = new DumpKeeper(target);
  keeper.watch(asJson ? printJson : print);
  await keeper.refresh();
}
