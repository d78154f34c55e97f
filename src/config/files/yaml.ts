import {
  Composer,
  isAlias,
  isMap,
  isScalar,
  isSeq,
  Lexer,
  LineCounter,
  Parser,
  type CST,
  type ParsedNode,
  type Scalar,
  type YAMLError,
  type YAMLMap,
} from 'yaml';
import type { Location } from '../../base/errors.js';
import { checkedNumber, duplicateKey, FileFault, LIMITS, tooDeep, tooManyTokens, type Data } from './data.js';

const STANDARD_TAG = /^(tag:yaml\.org,2002:(str|int|float|bool|null|map|seq)|!)$/;

const SPECIAL_SPACE =
  'This line holds a special space, such as a no-break space. Type a plain one, or put the text in quotes.';

const SYNTAX_HINTS: Partial<Record<YAMLError['code'], string>> = {
  BLOCK_AS_IMPLICIT_KEY: ' Check the indentation, and put a value that holds ": " in quotes.',
  BAD_DQ_ESCAPE: ' Within single quotes a backslash is only a backslash.',
};

/** A value, with its size and depth after expanding aliases. */
interface Measured {
  readonly data: Data;
  readonly size: number;
  readonly depth: number;
}

class YamlFile {
  readonly #lines = new LineCounter();
  /** Undefined while the anchored value is being read. */
  readonly #anchors = new Map<string, Measured | undefined>();
  #merged = 0;

  constructor(
    private readonly text: string,
    private readonly file: string,
  ) {}

  #at(offset: number): Location {
    return { file: this.file, line: Math.max(1, this.#lines.linePos(offset).line) };
  }

  #fault(offset: number, message: string, code = 'config-invalid'): FileFault {
    return new FileFault(code, message, this.#at(offset));
  }

  /** Feeds the parser token by token, so that a limit stops it before it has used much time or memory. */
  *#tokens(): Generator<CST.Token> {
    const parser = new Parser(this.#lines.addNewLine);
    this.#lines.addNewLine(0);
    let count = 0;
    let previous = '';
    for (const lexeme of new Lexer().lex(this.text)) {
      if ((lexeme > ' ' || lexeme === '\n') && ++count > LIMITS.tokens) throw tooManyTokens(this.#at(parser.offset));
      // Stop early: for `,,,,` the library would create one error, with a stack trace, for each comma.
      if (lexeme === ',' && previous === ',')
        throw this.#fault(parser.offset, 'Two commas have no value between them.');
      if (lexeme > ' ') previous = lexeme;
      if (parser.stack.length > LIMITS.nesting + 2) throw tooDeep(this.#at(parser.offset));
      for (const token of parser.next(lexeme)) yield this.#checked(token);
    }
    yield* parser.end();
  }

  /** The library reads a line that starts with `%` as a directive, and silently ignores unknown ones. */
  #checked(token: CST.Token): CST.Token {
    if (token.type === 'error')
      throw this.#syntaxFault({ code: 'UNEXPECTED_TOKEN', message: token.message, pos: [token.offset, 0] });
    if (token.type !== 'directive' || /^%(YAML|TAG)\s/.test(token.source)) return token;
    throw this.#fault(token.offset, 'A key that starts with "%" needs quotes.');
  }

  #syntaxFault({ code, message, pos: [offset] }: Pick<YAMLError, 'code' | 'message' | 'pos'>): FileFault {
    const line = this.text.slice(this.text.lastIndexOf('\n', offset - 1) + 1).split('\n', 1)[0]!;
    const first = this.text[offset];
    if (code === 'TAB_AS_INDENT' || /^ *\t/.test(line))
      return this.#fault(offset, 'This line is indented with a tab. YAML takes only spaces.');
    if (/(^|[:-])[^\S\n\t ]/.test(line.trimEnd())) return this.#fault(offset, SPECIAL_SPACE);
    if (code === 'BAD_SCALAR_START' && (first === '@' || first === '%')) {
      const example = first === '@' ? "'@mailer'" : "'%name%'";
      return this.#fault(offset, `A value that starts with "${first}" needs quotes, as in ${example}.`);
    }
    const hint = SYNTAX_HINTS[code] ?? '';
    return this.#fault(offset, `This is not valid YAML: ${message.split('\n')[0]!.slice(0, 200)}.${hint}`);
  }

  parse(): Data {
    // The library's own search for duplicate keys is quadratic.
    const composer = new Composer({ schema: 'core', merge: false, uniqueKeys: false, resolveKnownTags: false });
    let contents: ParsedNode | undefined;
    for (const document of composer.compose(this.#tokens(), true, this.text.length)) {
      const [error] = document.errors;
      if (error) throw this.#syntaxFault(error);
      const node = document.contents;
      if (!node || (isScalar(node) && node.value === null && !node.tag)) continue;
      if (contents) {
        const message = 'A second document starts here. Remove the "---", or move what follows to another file.';
        throw this.#fault(document.range[0], message);
      }
      contents = node;
    }
    return this.#measure(contents ?? null, 0).data;
  }

  #measure(node: ParsedNode | null, offset: number): Measured {
    if (!node) return { data: { ...this.#at(offset), kind: 'scalar', value: null }, size: 1, depth: 0 };
    const [start] = node.range;
    if (isAlias(node)) {
      const target = this.#anchors.get(node.source);
      if (target) return { ...target, data: { ...target.data, ...this.#at(offset) } };
      if (this.#anchors.has(node.source))
        throw this.#fault(start, `The alias *${node.source} stands inside its own anchor. Move it out.`);
      const message = `No anchor &${node.source} comes before this alias. A text that starts with "*" needs quotes.`;
      throw this.#fault(start, message);
    }
    if (node.anchor) this.#anchors.set(node.anchor, undefined);
    const tag = node.tag && !STANDARD_TAG.test(node.tag) ? node.tag.replace('tag:yaml.org,2002:', '!!') : undefined;
    const head = { ...this.#at(offset), tag };
    let measured: Measured;
    if (isScalar(node)) {
      const value = this.#scalar(node);
      // A long text that aliases repeat is as costly as many values.
      const size = typeof value === 'string' ? 1 + (value.length >> 5) : 1;
      const unquoted = node.type === 'PLAIN' && !node.tag;
      measured = { data: { ...head, kind: 'scalar', value, unquoted }, size, depth: 0 };
    } else if (isSeq(node)) {
      const items = (node.items as ParsedNode[]).map((item) => this.#measure(item, item.range?.[0] ?? start));
      measured = this.#collection({ ...head, kind: 'list', items: items.map(({ data }) => data) }, items, start);
    } else {
      measured = this.#map(node, head);
    }
    if (node.anchor) this.#anchors.set(node.anchor, measured);
    return measured;
  }

  #tooLarge(offset: number): FileFault {
    const message = `With its aliases written out, the file has more than ${LIMITS.expandedValues} values. Look for aliases that repeat each other.`;
    return this.#fault(offset, message, 'limit-exceeded');
  }

  #collection(data: Data, children: readonly Measured[], offset: number): Measured {
    const size = children.reduce((sum, child) => sum + child.size, 1);
    const depth = children.reduce((most, child) => Math.max(most, child.depth), 0) + 1;
    if (depth > LIMITS.nesting) throw tooDeep(this.#at(offset));
    if (size > LIMITS.expandedValues) throw this.#tooLarge(offset);
    return { data, size, depth };
  }

  #scalar({ value, source, type, tag, range: [offset] }: Scalar.Parsed): string | number | boolean | null {
    if (tag && tag !== '!' && STANDARD_TAG.test(tag) && !tag.endsWith('str') && typeof value === 'string') {
      throw this.#fault(offset, `This value is no ${tag.replace(/.*:/, '!!')}. Remove the tag.`);
    }
    if (type !== 'PLAIN' || tag) return value as string;
    if (/^[-+]?0\d+$/.test(source)) {
      const fix = `Put it in quotes for text, or write 0o${source.replace(/^[-+]?0/, '')} for an octal number.`;
      throw this.#fault(offset, `${source} would lose its leading zero. ${fix}`);
    }
    if (/^[-+]?[1-9]\d*(_\d+)+(\.\d+)?$/.test(source)) value = Number((source = source.replaceAll('_', '')));
    if (typeof value === 'number') return checkedNumber(value, source, this.#at(offset));
    this.#rejectPastedCharacters(source, offset);
    return value as string;
  }

  /** Rejects special spaces and curly quotes from pasted text: they look right, but YAML reads them as content. */
  #rejectPastedCharacters(source: string, offset: number): void {
    if (/^[^\S\n]|[^\S\n]$|^[\u200B\u2060]|[\u200B\u2060]$|^[\w-]*[:-][^\S\n\t ]/.test(source)) {
      throw this.#fault(offset, SPECIAL_SPACE);
    }
    if (/^[“„‘][^“”‘’]*[”“’]$/.test(source))
      throw this.#fault(offset, 'These quotes are typographic. Type straight ones.');
  }

  #keyOf(key: ParsedNode, offset: number): string {
    if (isScalar(key) && !key.tag?.startsWith('!')) {
      if (key.type === 'PLAIN') this.#rejectPastedCharacters(key.source, offset);
      if (key.anchor) this.#measure(key, offset);
      if (key.source !== '' || key.type !== 'PLAIN') return key.source;
    }
    const aliased = isAlias(key) ? this.#measure(key, offset).data : undefined;
    if (aliased?.kind === 'scalar') return String(aliased.value);
    throw this.#fault(offset, `A key must be text.${isMap(key) ? ' A value with "{{" needs quotes.' : ''}`);
  }

  #map(node: YAMLMap.Parsed, head: Location): Measured {
    const [own, inherited] = [new Map<string, Data>(), new Map<string, Data>()];
    const children: Measured[] = [];
    for (const { key, value } of node.items) {
      const [offset] = key?.range ?? node.range;
      const name = this.#keyOf(key, offset);
      if (!value && node.flow) {
        const fix = "Put a space after a key's colon, and quotes around text with a comma.";
        throw this.#fault(offset, `"${name}" has no value. ${fix}`);
      }
      const child = this.#measure(value, offset);
      children.push(child);
      if (name === '<<' && isScalar(key) && key.type === 'PLAIN') this.#inherit(inherited, child.data, offset);
      else if (own.has(name)) throw duplicateKey(name, own.get(name)!.line, this.#at(offset));
      else own.set(name, child.data);
    }
    const entries = inherited.size > 0 ? new Map([...inherited, ...own]) : own;
    return this.#collection({ ...head, kind: 'map', entries }, children, node.range[0]);
  }

  /** Applies `<<: [*a, *b]`. Where both have a key, `a` wins. */
  #inherit(inherited: Map<string, Data>, sources: Data, offset: number): void {
    for (const source of sources.kind === 'list' ? sources.items : [sources]) {
      if (source.kind !== 'map')
        throw this.#fault(offset, '"<<" takes a map or a list of maps, as in "<<: *defaults".');
      if ((this.#merged += source.entries.size) > LIMITS.expandedValues) throw this.#tooLarge(offset);
      for (const [name, data] of source.entries) if (!inherited.has(name)) inherited.set(name, data);
    }
  }
}

export const parseYaml = (text: string, file: string): Data => new YamlFile(text, file).parse();
