import type { Problem } from '../../base/errors.js';
import { didYouMean } from '../../base/nearest.js';
import { mayReveal, type Secrets } from '../../base/secrets.js';
import type { Surroundings } from '../../definition/bundle-config.js';
import type { Origin } from '../../definition/origin.js';
import { isCollection } from '../variables.js';
import type { Fault } from './merge.js';
import { originOf, shownKey, variablesIn, type Merged, type Setting } from './setting.js';
import { fixedMessagesOf, type Issue, type Path } from './zod.js';

const KEYS_LISTED = 20;
const ISSUES_LISTED = 1000;
const NAMES: Readonly<Record<string, string>> = {
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  tuple: 'a list',
  object: 'a map',
  record: 'a map',
};

/** YAML 1.1 read these as booleans, and people still write them. */
export const OLD_BOOLEAN = /^(yes|no|on|off)$/i;

const choices = (values: readonly unknown[]): string =>
  values.map((value) => (typeof value === 'string' ? JSON.stringify(value) : String(value))).join(', ');

/** Describes an issue from the schema alone, since zod's own message may quote the value. */
function withoutValue(issue: Issue): string {
  const allowed = issue.values ?? issue.options;
  if (allowed) return `It must be one of ${choices(allowed)}`;
  if (issue.code === 'invalid_type') return `It must be ${NAMES[issue.expected!] ?? issue.expected}`;
  if (issue.code === 'too_small') return `It is too small or too short: the limit is ${issue.minimum}`;
  if (issue.code === 'too_big') return `It is too big or too long: the limit is ${issue.maximum}`;
  return issue.code === 'invalid_format' ? `It is not in the format "${issue.format}"` : 'The schema rejects it';
}

/** Splits an issue into one for each key. For a union, reports the closest option that has the value's type. */
function unpack(issue: Issue): Issue[] {
  if (issue.code === 'unrecognized_keys') {
    return issue.keys!.map((key) => ({ code: 'custom', path: [...issue.path, key], message: 'There is no such key' }));
  }
  if (issue.code !== 'invalid_union' || !issue.errors?.length || issue.message !== 'Invalid input') return [issue];
  const isOtherType = ([first]: readonly Issue[]): boolean =>
    first!.path.length === 0 && ['invalid_type', 'invalid_value'].includes(first!.code);
  const [closest] = issue.errors.filter((issues) => !isOtherType(issues)).sort((a, b) => a.length - b.length);
  if (closest) return closest.flatMap((inner) => unpack({ ...inner, path: [...issue.path, ...inner.path] }));
  const forms = issue.errors.map(([first]) =>
    first!.values ? choices(first!.values) : (NAMES[first!.expected!] ?? first!.expected),
  );
  return [{ ...issue, message: `It must be ${[...new Set(forms)].join(', or ')}` }];
}

function hintFor(issue: Issue, { value, written }: Setting): string {
  const processor = { number: 'int: or float:', boolean: 'bool:', array: 'csv: or json:' }[issue.expected as string];
  if (written !== undefined) {
    const needsProcessor = typeof processor === 'string' && typeof value === 'string';
    return needsProcessor ? ` Put ${processor} before the variable's name.` : '';
  }
  const allowed = issue.values ?? issue.options ?? [];
  if (typeof value !== 'string')
    return issue.expected === 'string' && typeof value === 'number' ? ' Put it in quotes.' : '';
  if (OLD_BOOLEAN.test(value) && (issue.expected === 'boolean' || allowed.includes(true))) {
    return ` "${value}" is text: write true or false.`;
  }
  const texts = allowed.filter((it) => typeof it === 'string');
  return didYouMean(value, texts);
}

/** Turns faults and zod's issues into problems. No variable's value gets into one. */
export class Messages {
  constructor(
    private readonly locations: Surroundings['locations'],
    private readonly secrets: Secrets,
    private readonly bundle: string | undefined,
  ) {}

  dotted(path: Path): string {
    return [...(this.bundle === undefined ? [] : [this.bundle]), ...path].join('.');
  }

  problem(code: string, path: Path, text: string, origin: Origin | undefined): Problem {
    const [dotted, location] = [this.dotted(path), this.locations.of(origin)];
    const subject = dotted ? `"${dotted}"` : 'The config';
    return { code, message: `${subject} ${text}`, path: dotted, ...(location && { location }) };
  }

  ofFault(fault: Fault): Problem[] {
    const { path, at } = fault;
    const problem = (text: string, code = 'config-invalid'): Problem[] => [
      this.problem(code, path, text, originOf(at, fault.below)),
    ];
    switch (fault.kind) {
      case 'other':
        return problem(fault.text, fault.code);
      case 'set-twice': {
        const first = this.locations.text(originOf(fault.first));
        return problem(`may be set only once, and ${first || 'an earlier layer'} sets it too. Remove one.`);
      }
      case 'unknown-key': {
        const { known, meant } = fault;
        const listed = known.slice(0, KEYS_LISTED).join(', ') + (known.length > KEYS_LISTED ? ', …' : '');
        const hint = meant ? `Did you mean "${meant}"?` : listed ? `The keys here are: ${listed}.` : 'Remove it.';
        return problem(`is an unknown key. ${hint}`);
      }
    }
  }

  /** `base` is the path of `root` within the whole config. */
  ofIssues(issues: readonly Issue[], root: Merged | undefined, base: Path): Problem[] {
    const problems = issues
      .slice(0, ISSUES_LISTED)
      .flatMap(unpack)
      .flatMap((issue) => this.#ofIssue(issue, root, base) ?? []);
    if (issues.length <= ISSUES_LISTED) return problems;
    const rest = `has ${issues.length - ISSUES_LISTED} more faults.`;
    return [...problems, this.problem('config-invalid', base, rest, undefined)];
  }

  #ofIssue(issue: Issue, root: Merged | undefined, base: Path): Problem | undefined {
    const keys = issue.path.map((key) => (typeof key === 'number' ? key : String(key)));
    const path = [...base];
    let node = root;
    for (let child; keys.length > 0 && (child = node?.children?.get(keys[0]!)); node = child) {
      path.push(shownKey(keys.shift()!, child.from, node!.fields));
    }
    if (node?.from.failed) return undefined;
    const isSecret = node?.from.written !== undefined;
    const isSafe = (key: string | number): boolean =>
      typeof key === 'number' ||
      Object.hasOwn(node?.fields?.shape ?? {}, key) ||
      !(isSecret || mayReveal(key, this.secrets));
    path.push(...keys.map((key) => (isSafe(key) ? key : '*')));
    const origin = node && originOf(node.from, keys);
    const isAbsent = !node || (keys.length > 0 && isCollection(node.from.value) && node.children !== undefined);
    const allowed = issue.values ?? issue.options;
    const isZodsMessage = issue.message.startsWith('Invalid ');
    if (isAbsent && isZodsMessage && (allowed || ['invalid_type', 'invalid_union'].includes(issue.code))) {
      const form = allowed ? `one of ${choices(allowed)}` : NAMES[issue.expected!];
      return this.problem('config-invalid', path, `is required. Set it${form ? ` to ${form}` : ''}.`, origin);
    }
    const isFixed = node?.schema !== undefined && fixedMessagesOf(node.schema).includes(issue.message);
    const isHidden = !isFixed && ((isSecret && issue.code !== 'custom') || mayReveal(issue.message, this.secrets));
    const isReworded = (allowed && isZodsMessage) || isHidden;
    const sentence = isReworded ? withoutValue(issue) : issue.message.replace(/^Invalid input: e/, 'E');
    const cause = sentence.replace(/(?<![.!?])$/, '.');
    const source = isSecret ? `, which comes from ${variablesIn(node!.from.written).join(' and ')},` : '';
    const hint = node && keys.length === 0 ? hintFor(issue, node.from) : '';
    const problem = this.problem('config-invalid', path, `is invalid. ${cause}${hint}`, origin);
    return { ...problem, message: problem.message.replace(' is invalid.', () => `${source} is invalid.`) };
  }
}
