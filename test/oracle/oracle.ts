import { rmSync } from 'node:fs';
import { Kernel } from 'tenon-di/kernel';
import { expect, test } from 'vitest';
import { tenon } from '../support/commands.js';
import { writeProject } from '../support/compile.js';
import { load } from '../transformer/records.js';
import { questionsOf, randomProgram, sourceOf } from './programs.js';
import { bases, FORGOTTEN, generics, idOfType, imports, library, mentions, model, plain } from './types.js';

const PROGRAMS_PER_BUILD = 250;
const WILDCARDS = ['any', 'unknown', 'never'];

/** Builds the programs, and has the same compiler answer their questions: an error on a line means "no". */
function build(programs, typescript) {
  const questions = [...new Map(programs.flatMap(questionsOf).map((pair) => [pair.join(' to '), pair])).values()];
  const judge = questions.map(([from, to], index) => `export const q${index} = (it: ${from}): ${to} => it;`);
  const files = Object.fromEntries(
    programs.map((program) => [`p${program.seed}.ts`, (program.source = sourceOf(program))]),
  );
  const dir = writeProject(
    { ...files, 'model.ts': model, 'judge.ts': [...judge, imports].join('\n') },
    {
      typescript,
      compilerOptions: { types: [], lib: ['es2022', 'esnext.disposable'] },
      rootFiles: {
        'node_modules/acme/package.json': { name: 'acme', type: 'module', main: 'index.js' },
        'node_modules/acme/index.d.ts': library,
        'node_modules/acme/index.js': 'export class Row {} export class Repo {} export class Queue {}',
      },
    },
  );
  const errors = tenon(dir, 'build')
    .output.split('\n')
    .filter((line) => /^\S/.test(line));
  expect(errors.filter((line) => !/^(src\/judge\.ts\(|Found \d+ error)/.test(line))).toEqual([]);
  const refused = new Set(errors.map((line) => questions[Number(/\((\d+),/.exec(line)?.[1]) - 1]?.join(' to ')));
  return { dir, allows: (from: string, to: string) => !refused.has(`${from} to ${to}`) };
}

/** The ids of what each asker gets, or the code of its error. */
async function wiringOf(dir, exports, prefix) {
  const classes = Object.entries(exports).filter(([name]) => name.startsWith(prefix));
  const providers = classes.filter(([name]) => name.includes('Provider')).map(([, target]) => target);
  const wiring = {};
  for (const [name, asker] of classes.filter(([name]) => !name.includes('Provider'))) {
    const configure = (builder) => [...providers, asker].forEach((target) => builder.register(target));
    const onWarning = ({ code }) => (wiring.warning = code);
    wiring[name.slice(1)] = await new Kernel({ root: dir, env: {}, configure, onWarning })
      .boot()
      .then((container) => [container.get(asker).got ?? []].flat().map(({ id }) => id))
      .catch((error) => error.code ?? error.stack);
  }
  return wiring;
}

const isWild = ({ name, parts: [argument] }) => [...WILDCARDS, generics[name].constraint].includes(argument.name ?? '');

/** Whether the manual promises that this provider is among those of the wanted type. */
function isAdmitted(provided, wanted, allows) {
  if (idOfType(provided) === idOfType(wanted)) return true;
  if (!allows(plain(provided), plain(wanted))) return false;
  const [mine, theirs] = [provided.parts[0].name, wanted.parts[0].name];
  if (isWild(wanted) || mine === 'any') return true;
  const { declared } = generics[wanted.name];
  return (
    !!mine &&
    !!theirs &&
    ((declared === 'out' && bases[mine] === theirs) || (declared === 'in' && bases[theirs] === mine))
  );
}

/** Whether the two differ only in names that the checker forgets. */
function areNamesakes(a, b) {
  const erased = (type) =>
    plain(type)
      .replace(/UserId|OrderId/g, 'id')
      .replace(/limits|quotas/g, 'value');
  return mentions(a, FORGOTTEN) && plain(a) !== plain(b) && erased(a) === erased(b);
}

function* differencesIn({ providers, asked, template }, wiring, allows) {
  for (const [index, { type, members, isList }] of asked.entries()) {
    const [every, one] = [wiring[`Every${index}`], isList ? [] : wiring[`One${index}`]];
    const asker = `${plain(type)} (asker ${index})`;
    if (!Array.isArray(every) || (!Array.isArray(one) && one !== 'service-ambiguous')) {
      yield `${asker} fails: ${every}, ${one}`;
      continue;
    }
    const injected = [...every, ...(Array.isArray(one) ? one : [])];
    for (const { id, type: provided } of providers) {
      if (injected.includes(id) && !allows(plain(provided), plain(type))) yield `${id} is not assignable to ${asker}`;
      if (injected.includes(id) && members.every((member) => areNamesakes(provided, member)))
        yield `${id} has another name than ${asker}`;
      if (!members.some((member) => isAdmitted(provided, member, allows))) continue;
      if (!every.includes(id)) yield `${id} is left out of the array of ${asker}`;
      if (!isList && one.length === 0) yield `${asker} gets nothing, though ${id} fits`;
    }
    if (one === 'service-ambiguous' && every.length < 2 && !template)
      yield `${asker} is ambiguous among ${every.length}`;
    if (!template || members.some(isWild) || wiring.warning) continue;
    const meeting = members.filter((member) => allows(plain(member.parts[0]), template.constraint)).length;
    const instances = every.filter((id) => id === 'generic').length;
    if (instances !== meeting)
      yield `${asker} has ${instances} generic instances, and ${meeting} arguments meet the constraint`;
  }
}

/**
 * Generates programs, and lets TypeScript judge their wiring: what is injected is assignable, a spelling changes
 * nothing, and no provider that the rules admit is left out.
 */
export function describeOracle(count: number, firstSeed: number, typescript?: string) {
  for (let start = 0; start < count; start += PROGRAMS_PER_BUILD) {
    const length = Math.min(PROGRAMS_PER_BUILD, count - start);
    const seeds = Array.from({ length }, (_, index) => firstSeed * 1_000_000 + start + index);
    test(
      `TypeScript agrees with the wiring of programs ${seeds[0]} to ${seeds.at(-1)}`,
      { timeout: 300_000 },
      async () => {
        const programs = seeds.map(randomProgram);
        const { dir, allows } = build(programs, typescript);
        const failures = [];
        let [injections, refusals] = [0, 0];
        for (const program of programs) {
          const exports = await load(dir, `dist/p${program.seed}.js`);
          const [a, b] = [await wiringOf(dir, exports, 'A'), await wiringOf(dir, exports, 'B')];
          // Inside a generic declaration a computed default may be out of reach, and then Tenon has to say so.
          const mayRefuse =
            generics[program.providers[0].type.name].isComputed &&
            /<T\b[^{\n]*> (extends|implements)/.test(program.source);
          if (mayRefuse && [a, b].some((wiring) => Object.values(wiring).includes('type-unreadable'))) {
            refusals++;
            continue;
          }
          const differences = [a, b].flatMap((wiring, at) =>
            [...differencesIn(program, wiring, allows)].map((text) => `${'AB'[at]}: ${text}`),
          );
          const comparable = (wiring) =>
            JSON.stringify(
              Object.entries(wiring)
                .filter(([name]) => name.startsWith('Every'))
                .sort(),
            );
          if (comparable(a) !== comparable(b))
            differences.push(`the spellings differ: ${comparable(a)} and ${comparable(b)}`);
          if (differences.length > 0)
            failures.push(
              `Program ${program.seed}\n${differences.join('\n')}\n${program.source.slice(imports.length)}`,
            );
          injections += a.Every0.length;
        }
        rmSync(dir, { recursive: true });
        expect(failures.length, failures.slice(0, Number(process.env.TENON_SHOW ?? 3)).join('\n\n')).toBe(0);
        expect(refusals).toBeLessThan(length / 10);
        expect(injections).toBeGreaterThan(length / 2);
      },
    );
  }
}
