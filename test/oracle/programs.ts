import { Speller } from './spellings.js';
import { applied, atom, FORGOTTEN, generics, imports, mentions, plain } from './types.js';
import { randomArgument, randomFrom, randomNeighbour } from './types.js';

const ANIMALS = ['Animal', 'Dog', 'Cat'];
const CONSTRAINTS = [
  'Animal',
  'User',
  '{ name: string }',
  'string',
  'object',
  'readonly unknown[]',
  'Record<string, any>',
];

/** Providers and askers of one generic type, with arguments that are near each other. */
export function randomProgram(seed: number) {
  const random = randomFrom(seed);
  const { chance, pick } = random;
  const head = pick(Object.keys(generics));
  const { constraint, isComputed, isClass } = generics[head];
  const first = randomArgument(random);
  const pool = constraint ? ANIMALS.map(atom) : [first, randomNeighbour(random, first), randomNeighbour(random, first)];
  const wildcards = isComputed
    ? []
    : (constraint ? ['any', 'never', constraint] : ['any', 'unknown', 'never']).map(atom);
  const some = (share) => applied(head, pick(wildcards.length > 0 && chance(share) ? wildcards : pool));

  const providers = [0, 1, 2].map((index) => ({ id: `p${index}`, type: some(0.1) }));
  const wanted = [some(0), some(0.6)];
  const asked = wanted.map((type) => ({ type, members: [type] }));
  if (chance(0.15)) asked.push({ type: { form: 'frozen', parts: [wanted[0]] }, members: [wanted[0]] });
  const other = some(0);
  if (chance(0.15) && plain(other) !== plain(wanted[0]))
    asked.push({ type: { form: 'union', parts: [wanted[0], other] }, members: [wanted[0], other], isList: true });
  const template = !isClass && !constraint && chance(0.25) ? { head, constraint: pick(CONSTRAINTS) } : undefined;
  return { seed, random, providers, asked, template };
}

function providerText({ id, type }, name: string, speller: Speller, { pick }) {
  const text = () => speller.spell(type);
  const factory = (method) => `@Service() export class ${name} { @Factory() ${method} }`;
  // The members do not matter here, and the judge is asked about the declared type.
  const declaring = (base) =>
    `// @ts-ignore\n@Service() export class ${name} implements ${base} { [member: string]: unknown; id = '${id}' }`;
  return pick([
    () => declaring(speller.declare((alias) => `type ${alias} = ${text()};`)),
    () => {
      const { constraint } = generics[type.name];
      const between = speller.declare(
        (sub) => `interface ${sub}<T${constraint ? ` extends ${constraint}` : ''}> extends ${type.name}<T> {}`,
      );
      return declaring(`${between}<${speller.spell(type.parts[0])}>`);
    },
    () => factory(`made(): ${text()} { return make('${id}'); }`),
    () => factory(`async made(): Promise<${text()}> { return make<any>('${id}'); }`),
    () => factory(`made() { return make<${text()}>('${id}'); }`),
    () => factory(`async made() { const value: ${text()} = make('${id}'); return value; }`),
    // Nothing that is written reaches this one: the checker alone knows its type.
    ...(mentions(type, FORGOTTEN)
      ? []
      : [1, 2].map(() => () => factory(`made() { return through(make<${text()}>('${id}')); }`))),
  ])();
}

/** The program in two spellings, `A` and `B`. */
export function sourceOf({ random, providers, asked, template }) {
  const spellings = ['A', 'B'].map((prefix) => {
    const speller = new Speller(random, prefix);
    const classes = [
      ...providers.map((provider, index) => providerText(provider, `${prefix}Provider${index}`, speller, random)),
      ...asked.flatMap(({ type, isList }, index) => [
        `@Service() export class ${prefix}Every${index} { constructor(readonly got: (${speller.spell(type)})[]) {} }`,
        isList
          ? []
          : `@Service() export class ${prefix}One${index} { constructor(readonly got?: ${speller.spell(type)}) {} }`,
      ]),
      template
        ? `// @ts-ignore\n@Service() export class ${prefix}ProviderOfAll<T extends ${template.constraint}> implements ${template.head}<T> { [member: string]: unknown; id = 'generic' }`
        : [],
    ];
    return [...speller.declarations, ...classes.flat()].join('\n');
  });
  return [imports, ...spellings].join('\n');
}

/** What the compiler is asked: for each, whether the first type is assignable to the second. */
export function questionsOf({ providers, asked, template }) {
  return asked.flatMap(({ type, members }) => [
    ...providers.flatMap((provider) => [type, ...members].map((each) => [plain(provider.type), plain(each)])),
    ...(template ? members.map((member) => [plain(member.parts[0]), template.constraint]) : []),
  ]);
}
