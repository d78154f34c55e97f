import type { Types } from './facts.js';
import { isArray, isCallable, isReadonlyList, isTuple } from './forms.js';
import { Form, isNamed, isTypeKey, originOf, parameterIndex, splitId, stringOf, type Type } from './key.js';

const LONGEST_NAME = 120;

export interface ShowOptions {
  /** If given, default type arguments that nobody wrote are left out. */
  readonly types?: Types;
  /** Another type in the same message. A name that both use for different types is shown with its module. */
  readonly beside?: string;
}

const unescape = (text: string): string =>
  text.replace(/%(3C|3E|2C|22|24|23|25)/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)));

const bareName = (head: string): string => unescape(head.slice(head.indexOf('#') + 1));

const headsIn = (type: Type): string[] => [...(isNamed(type) ? [type.head] : []), ...type.args.flatMap(headsIn)];

function render(type: Type, { types }: ShowOptions, others: readonly string[]): string {
  const { head, args } = type;
  const show = (part: Type): string => render(part, { types }, others);
  const list = (parts: readonly Type[], separator = ', '): string => parts.map(show).join(separator);
  const grouped = (part: Type): string =>
    part.head === Form.union || part.head === Form.intersection || isCallable(part) ? `(${show(part)})` : show(part);

  if (parameterIndex(type) !== undefined) return 'T';
  if (isNamed(type)) {
    const name = bareName(head);
    const hasNamesake = others.some((other) => other !== head && bareName(other) === name);
    const written = args.slice(0, types?.of(type.key)?.given).filter((each) => each.head !== Form.default);
    return `${name}${written.length > 0 ? `<${list(written)}>` : ''}${hasNamesake ? ` (of ${unescape(originOf(head))})` : ''}`;
  }
  if (args.length === 0 && head !== Form.object && !isTuple(type)) return head === Form.deep ? '…' : head;
  const readonly = isReadonlyList(type) ? 'readonly ' : '';
  if (isArray(type)) return `${readonly}${grouped(args[0]!)}[]`;
  if (isTuple(type)) return `${readonly}[${list(args)}]`;
  if (isCallable(type))
    return `${head === Form.function ? '' : 'new '}(${list(args.slice(0, -1))}) => ${show(args.at(-1)!)}`;
  switch (head) {
    case Form.union:
    case Form.oneOf:
    case Form.intersection:
      return args.map(grouped).join(head === Form.intersection ? ' & ' : ' | ');
    case Form.object:
      return args.length > 0 ? `{ ${list(args, '; ')} }` : '{}';
    case Form.field:
    case Form.optionalField:
      return `${stringOf(args[0]!)}${head === Form.field ? '' : '?'}: ${list(args.slice(1))}`;
    case Form.maybe:
      return `${grouped(args[0]!)}?`;
    case Form.rest:
      return `...${show(args[0]!)}`;
    case Form.indexed:
      return `${grouped(args[0]!)}[${list(args.slice(1))}]`;
    case Form.keyof:
      return `keyof ${grouped(args[0]!)}`;
    case Form.present:
      return `NonNullable<${list(args)}>`;
    case Form.digest:
      return '{ … }';
    case Form.unreadable:
      return stringOf(args[0]!) ?? head;
    default:
      return `${head}<${list(args)}>`;
  }
}

/** A key as TypeScript would write the type. */
export function showType(key: string, options: ShowOptions = {}): string {
  if (!key.includes('<') && options.beside === undefined) return isTypeKey(key) ? bareName(key) : key;
  const [type, rest] = splitId(key);
  const others = options.beside === undefined ? [] : headsIn(splitId(options.beside)[0]);
  const name = render(type, options, others) + rest;
  return name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME)}…` : name;
}

/** `shop/store#Store<shop/post#Post>` is `Store<Post>`. An id that is no key stays as it is. */
export const nameOfKey = (id: string, options?: ShowOptions): string => (isTypeKey(id) ? showType(id, options) : id);
