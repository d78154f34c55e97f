import { type Token, tokenizer } from 'acorn';

/** The functions whose first argument names a module: `require`, `import` and those of `jest`. */
const TAKES_SPECIFIER =
  /^(require|import|(do|dont|un|deepUn|set)?[mM]ock|unstable_(un)?mockModule|require(Actual|Mock)|createMockFromModule)$/;

/** Replaces each specifier that `resolve` maps. Jest itself resolves neither `./a.js` to `a.ts` nor `paths`. */
export function rewriteSpecifiers(code: string, resolve: (specifier: string) => string | undefined): string {
  const tokens = [...tokenizer(code, { ecmaVersion: 'latest' })] as (Token & { value?: string })[];
  const textAt = (index: number): string => (index < 0 ? '' : code.slice(tokens[index]!.start, tokens[index]!.end));
  const isSpecifier = (index: number): boolean => {
    if (textAt(index - 1) !== '(') return ['from', 'import'].includes(textAt(index - 1));
    const name = textAt(index - 2);
    if (textAt(index - 3) !== '.') return name === 'require' || name === 'import';
    // The owner is `)` in a chain such as `jest.mock('a').mock('b')`.
    const owner = textAt(index - 4);
    return owner === 'require' ? name === 'resolve' : ['jest', ')'].includes(owner) && TAKES_SPECIFIER.test(name);
  };
  let [result, copied] = ['', 0];
  for (const [index, { type, value, start, end }] of tokens.entries()) {
    const resolved = type.label === 'string' && isSpecifier(index) ? resolve(value!) : undefined;
    if (resolved === undefined) continue;
    result += code.slice(copied, start) + JSON.stringify(resolved);
    copied = end;
  }
  return result + code.slice(copied);
}
