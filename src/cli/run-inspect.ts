import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, extname } from 'node:path';
import type { Problem } from '../base/errors.js';
import { runTask, checkWiring } from './run-task.js';
import {
  OTHER_LISTS,
  type AppFlags,
  type CheckFlags,
  type ConfigFlags,
  type DumpFlags,
  type GraphFlags,
  type ListFlags,
} from './inspect-flags.js';
import { ExitCode } from './exit-code.js';
import { toDot, toHtml, toMermaid } from './graph/formats.js';
import type { Reply, TaskName, Tasks } from './inspect/protocol.js';
import { showExplanation } from './views/explanation.js';
import { annotationsOf } from './views/github.js';
import { showListing } from './views/listing.js';
import { showCheck, showProblems, summaryOf } from './views/problems.js';
import { count, styleOf, type Style } from './views/text.js';
import { showConfig } from './views/yaml.js';

const asJson = (value: unknown): string => JSON.stringify(value, null, 2);

// A reader such as `head` may stop early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

function fail(problems: readonly Problem[], { json }: AppFlags): void {
  if (json) console.log(asJson({ ok: false, problems }));
  else console.error(showProblems(problems, styleOf(process.stderr)));
  process.exitCode = ExitCode.fault;
}

function noteProblems({ length }: readonly Problem[]): void {
  if (length > 0)
    console.error(`\nThe wiring has ${count(length, 'problem')}: "tenon check" lists ${length > 1 ? 'them' : 'it'}.`);
}

function print<Name extends TaskName>(
  { result, problems }: Reply<Name>,
  flags: AppFlags,
  show: (result: Tasks[Name]['result'], style: Style) => string,
): void {
  if (!result) return fail(problems, flags);
  console.log(flags.json ? asJson(result) : show(result, styleOf(process.stdout)));
  noteProblems(problems);
}

export async function runCheck(flags: CheckFlags): Promise<void> {
  const report = await checkWiring(flags);
  const style = styleOf(process.stdout);
  if (flags.json || flags.format === 'json') console.log(asJson(report));
  else if (flags.format === 'github') console.log([...annotationsOf(report), summaryOf(report, style)].join('\n'));
  else console.log(showCheck(report, style));
  if (!report.ok) process.exitCode = ExitCode.fault;
}

export async function runList(text: string | undefined, flags: ListFlags): Promise<void> {
  const kind = OTHER_LISTS.find((other) => flags[other]) ?? 'services';
  print(
    await runTask('list', { kind, text, tag: flags.tag, removed: flags.removed }, flags),
    flags,
    (listing, style) => {
      if (listing[kind]!.length > 0) return showListing(listing, style);
      const meant = kind === 'services' && OTHER_LISTS.find((other) => other === text);
      const limits = [flags.tag !== undefined && ` with the tag "${flags.tag}"`, text && ` that match "${text}"`];
      return `There are no ${flags.removed ? 'removed ' : ''}${kind}${limits.filter(Boolean).join('')}.${meant ? ` To list the ${meant}, write --${meant}.` : ''}`;
    },
  );
}

export async function runExplain(service: string, flags: AppFlags): Promise<void> {
  print(await runTask('explain', { service }, flags), flags, showExplanation);
}

export async function runConfig(bundle: string | undefined, flags: ConfigFlags): Promise<void> {
  if (flags.schema) return print(await runTask('schema', { bundle }, flags), flags, asJson);
  if (flags.reference) return print(await runTask('reference', { bundle }, flags), flags, ({ reference }) => reference);
  const none = `# ${bundle === undefined ? 'No bundle has a' : 'This bundle has no'} schema for config.`;
  print(await runTask('config', { bundle }, flags), flags, (config, style) => showConfig(config, style) || none);
}

const GRAPH_WRITERS = { dot: toDot, mermaid: toMermaid, html: toHtml, json: asJson };
const FORMAT_BY_ENDING: Record<string, GraphFlags['format']> = { '.mmd': 'mermaid', '.json': 'json', '.html': 'html' };

export async function runGraph(service: string | undefined, flags: GraphFlags): Promise<void> {
  const { out, json, format = json ? 'json' : (FORMAT_BY_ENDING[extname(out ?? '').toLowerCase()] ?? 'dot') } = flags;
  const { result, problems } = await runTask('graph', { service }, flags);
  if (!result) return fail(problems, { json: format === 'json' });
  const text = GRAPH_WRITERS[format](result);
  if (out === undefined) console.log(text);
  else {
    try {
      mkdirSync(dirname(out), { recursive: true });
      writeFileSync(out, `${text}\n`);
    } catch (error) {
      return fail([{ code: 'write-failed', message: `Cannot write ${out}: ${(error as Error).message}` }], flags);
    }
    console.error(`Wrote ${out} with ${count(result.services.length, 'service')}.`);
  }
  noteProblems(problems);
}

export async function runDump(flags: DumpFlags): Promise<void> {
  const { check = false, entry: entries = [], app, env } = flags;
  const target = { file: flags.out, app, env, entries };
  if (flags.watch) return (await import('./dump/watch.js')).watchDump(target, flags.json === true);
  const dumper = new (await import('./dump/dumper.js')).Dumper(target);
  const reply = await dumper.run(check ? 'check' : 'write').finally(() => dumper.close());
  print(reply, flags, ({ files, outOfDate }) => {
    if (outOfDate.length === 0) return `${files[0]} is up to date.`;
    if (!check) return `Wrote ${outOfDate.join(' and ')}.`;
    return `${outOfDate[0]} is ${existsSync(outOfDate[0]!) ? 'out of date' : 'missing'}. Run the same command without --check.`;
  });
  if (check && reply.result?.outOfDate.length) process.exitCode = ExitCode.fault;
}
