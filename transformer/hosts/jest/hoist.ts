import { decode, encode } from '@jridgewell/sourcemap-codec';
import { type AnyNode, parse } from 'acorn';
import type { SourceMap } from '../project/index.js';

const HOISTED = /^(mock|unmock|deepUnmock|enableAutomock|disableAutomock)$/;
const MAY_HOIST = /\bjest\s*\.\s*(mock|unmock|deepUnmock|enableAutomock|disableAutomock)\b/;

/** `jest`, or `globals_1.jest` where it was imported. */
const isJest = (node: AnyNode): boolean =>
  node.type === 'MemberExpression' ? isJest(node.property) : node.type === 'Identifier' && node.name === 'jest';

function isHoisted(node: AnyNode): boolean {
  if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return false;
  const { object, property } = node.callee;
  return property.type === 'Identifier' && HOISTED.test(property.name) && (isJest(object) || isHoisted(object));
}

/**
 * Moves a CommonJS module's top-level `jest.mock` calls above its imports, as Jest's own transformer does. The compiler
 * starts each statement on a line of its own, so whole lines move, and their mappings with them.
 */
export function hoistMocks(code: string, map: SourceMap): { code: string; map: SourceMap } {
  if (!MAY_HOIST.test(code)) return { code, map };
  const { body } = parse(code, { ecmaVersion: 'latest', locations: true, allowReturnOutsideFunction: true });
  const textOf = ({ start, end }: AnyNode): string => code.slice(start, end);
  const first = body.findIndex((statement) => /\brequire\(/.test(textOf(statement)));
  if (first < 0) return { code, map };

  const rest = body.slice(first);
  const isLiteral = (node: AnyNode): boolean =>
    node.type === 'VariableDeclaration' &&
    node.kind === 'const' &&
    node.declarations.every(({ init }) => init?.type === 'Literal');
  const moved = [
    // Literal constants and the import of `jest` move too, since the mock calls may use them.
    ...rest.filter((it) => isLiteral(it) || /^const \w+ = require\(.@jest\/globals.\)/.test(textOf(it))),
    ...rest.filter((it) => it.type === 'ExpressionStatement' && isHoisted(it.expression)),
  ];
  const range = (from: number, to: number): number[] => Array.from({ length: to - from }, (_, index) => from + index);
  const lines = code.split('\n');
  const order = new Set([
    ...range(0, rest[0]!.loc!.start.line - 1),
    ...moved.flatMap(({ loc }) => range(loc!.start.line - 1, loc!.end.line)),
    ...lines.keys(),
  ]);
  const mappings = decode(map.mappings);
  return {
    code: [...order].map((line) => lines[line]).join('\n'),
    map: { ...map, mappings: encode([...order].map((line) => mappings[line] ?? [])) },
  };
}
