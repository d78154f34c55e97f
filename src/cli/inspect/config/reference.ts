import { fieldsOf, kindOf, type Schema } from '../../../config/schema/zod.js';
import { indented } from '../../views/text.js';
import { yamlValue } from '../../views/yaml.js';
import type { JsonSchema } from '../results.js';
import { plainData } from '../format.js';
import { DEEPEST, factsOf, type BundleSchemas, type Facts } from './facts.js';
import { leafSchemaOf } from './json-schema.js';

const NAMES: Record<string, string> = { string: 'text', boolean: 'true or false', integer: 'whole number' };
const BOUNDS = { minimum: 'at least', maximum: 'at most', exclusiveMinimum: 'above', exclusiveMaximum: 'below' };

function leafText(leaf: JsonSchema): string {
  const choices = 'const' in leaf ? [leaf.const] : (leaf.enum as unknown[] | undefined);
  if (choices) return choices.map(yamlValue).join(' | ');
  const type = String(leaf.format ?? leaf.type ?? 'any value');
  const bounds = Object.entries(BOUNDS)
    .filter(([key]) => Math.abs(leaf[key] as number) < Number.MAX_SAFE_INTEGER)
    .map(([key, words]) => `${words} ${leaf[key] as number}`);
  return [NAMES[type] ?? type, ...bounds].join(', ');
}

function typeText(schema: Schema, depth = 0): string {
  const { core, nullable } = factsOf(schema);
  const { options, element } = core._zod.def;
  const text = (): string => {
    if (depth > 2) return '…';
    if (options) return [...new Set(options.map((option) => typeText(option, depth + 1)))].join(' or ');
    return element ? `list (${typeText(element, depth + 1)})` : (kindOf(core) ?? leafText(leafSchemaOf(core)));
  };
  return nullable ? `${text()} or null` : text();
}

const commented = (lines: readonly string[]): string[] => lines.map((line) => `# ${line}`.trimEnd());
const nested = (lines: readonly string[]): string[] => lines.map((line) => indented(line));

/** Writes a schema as sample YAML. Apart from the required keys, every line is a default or a comment. */
class ReferenceWriter {
  readonly #within = new Set<Schema>();

  constructor(private readonly reveal: (text: string) => string) {}

  /** With `isExample`, the caller comments out all the lines. `given` is this key's value in a parent's default. */
  entry(key: string, schema: Schema, isExample: boolean, given?: unknown): string[] {
    const own = factsOf(schema);
    const facts = given === undefined ? own : { ...own, default: given, required: false };
    const description = commented(facts.description?.split(/\r\n?|\n/) ?? []);
    const isSection = kindOf(facts.core) === 'map' && Object.keys(fieldsOf(facts.core).shape).length > 0;
    const hasValue = facts.required || (facts.default !== undefined && (facts.default !== null || !isSection));
    const lines = isSection
      ? this.#section(key, facts, isExample || !hasValue)
      : this.#value(key, schema, facts, isExample || !hasValue);
    return [...description, ...(hasValue || isExample ? lines : commented(lines))];
  }

  #section(key: string, facts: Facts, isExample: boolean): string[] {
    const notes = [...(facts.toggle ? ['or just true or false'] : []), ...facts.notes];
    const isOff = facts.toggle?.enabled === false && !isExample;
    const body = this.#inside(facts.core, isExample || isOff, facts.default);
    // A section that is off needs none of its keys.
    const lines = isOff ? [...body.slice(0, 1), ...commented(body.slice(1))] : body;
    return [`${key}:${notes.length > 0 ? ` # ${notes.join('; ')}` : ''}`, ...nested(lines)];
  }

  #value(key: string, schema: Schema, facts: Facts, isExample: boolean): string[] {
    const notes = [...(facts.required && this.#within.size > 0 ? ['required'] : []), typeText(schema), ...facts.notes];
    // Escape `%`, which would start a parameter in a config file.
    const value = plainData(facts.default ?? null, (text) => this.reveal(text).replaceAll('%', '%%'));
    const example = nested(this.#inside(facts.core, true));
    const line = `${key}: ${value === null ? '~' : yamlValue(value)} # ${notes.join('; ')}`;
    if (example.length === 0) return [line];
    return isExample ? [`${key}: # ${notes.join('; ')}`, ...example] : [line, ...commented([`${key}:`, ...example])];
  }

  /** The lines below a key. A list of plain values has none. */
  #inside(core: Schema, isExample: boolean, defaults?: unknown): string[] {
    if (this.#within.has(core) || this.#within.size > DEEPEST) return ['# the same keys as above'];
    this.#within.add(core);
    const { options, element } = core._zod.def;
    let lines: string[] = [];
    if (options) {
      const forms = options.map((option) => this.#inside(factsOf(option).core, true)).filter((it) => it.length > 0);
      lines = forms.flatMap((form, index) => (index > 0 ? ['# or', ...form] : form));
    } else if (element) {
      const item = this.#inside(factsOf(element).core, true);
      lines = item.length > 0 ? ['-', ...nested(item)] : [];
    } else if (kindOf(core) === 'map') {
      const { shape, rest } = fieldsOf(core);
      const given = new Map(Object.entries(Object(defaults) as object));
      lines = Object.entries(shape).flatMap(([key, field]) =>
        this.entry(yamlValue(key), field, isExample, given.get(key)),
      );
      const others = rest ? this.entry('<name>', rest, true) : [];
      lines.push(...(isExample ? others : commented(others)));
    }
    this.#within.delete(core);
    return lines;
  }
}

export function referenceOf(schemas: BundleSchemas, reveal: (text: string) => string): string {
  const writer = new ReferenceWriter(reveal);
  const sections = [...schemas].map(([name, schema]) =>
    schema ? writer.entry(yamlValue(name), schema, false).join('\n') : `# The bundle ${yamlValue(name)} has no schema.`,
  );
  return sections.join('\n\n') || '# The application has no bundles.';
}
