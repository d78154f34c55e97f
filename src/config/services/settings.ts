import type { Condition, TagAttributes } from '../../annotations/decorators.js';
import type { Class, Key, Lifetime } from '../../base/key.js';
import { didYouMean } from '../../base/nearest.js';
import { LIFETIMES } from '../../definition/lifetimes.js';
import type { Assignment, Binding, Call, Decorates, Factory, Spec, SpecDraft, TagUse } from '../../definition/spec.js';
import { isNull, placeOf, textIn, type Data } from '../files/data.js';
import { rejectingAt, type DataReader } from '../files/reader.js';
import type { Arguments } from './arguments.js';
import type { Names } from './names.js';

export type Fields = ReadonlyMap<string, Data>;

const FLAGS = {
  public: 'public',
  primary: 'primary',
  fallback: 'fallback',
  eager: 'eager',
  abstract: 'abstract',
  synthetic: 'synthetic',
  autowire: 'autowired',
  autoconfigure: 'autoconfigured',
} as const;
const NO_CLONE = 'Tenon does not support "returns_clone". A call cannot replace the instance. Use a factory.';
const PRIMITIVE = /^(string|int|float|number|bool|boolean|array|iterable)$/;

/** Reads the keys of a service into the fields of a definition. */
export class Settings {
  constructor(
    private readonly reader: DataReader,
    private readonly names: Names,
    private readonly args: Arguments,
  ) {}

  /** Reads the keys that hold a single value, such as `public` and `lifetime`. */
  simple(fields: Fields, id = ''): Partial<Spec> {
    const { reader } = this;
    const result: Partial<SpecDraft> = {};
    for (const [key, data] of fields) {
      const what = `"${key}"`;
      if (Object.hasOwn(FLAGS, key)) result[FLAGS[key as keyof typeof FLAGS]] = reader.flag(data, what);
      else if (key === 'priority') result.priority = reader.number(data, what);
      else if (key === 'dispose')
        result.dispose = data.kind === 'scalar' && data.value === false ? false : reader.text(data, what);
      else if (key === 'scope') result.scope = reader.resolvedText(data, what);
      else if (key === 'deprecated') result.deprecated = this.deprecation(data, id);
      else if (key === 'shared') result.lifetime = reader.flag(data, what) ? 'singleton' : 'transient';
      else if (key === 'lifetime') result.lifetime = this.#lifetime(data, fields);
      else if (key === 'lazy' && reader.resolved(data) !== false) {
        const fix = 'Inject the service with !service_closure or Lazy<T>.';
        throw reader.fault(data, `Tenon does not support "lazy": it makes no proxies. ${fix}`);
      }
    }
    return result;
  }

  #lifetime(data: Data, fields: Fields): Lifetime {
    const name = this.reader.resolvedText(data, '"lifetime"');
    if (fields.has('shared')) throw this.reader.fault(data, '"shared" and "lifetime" say the same thing. Keep one.');
    if (LIFETIMES.includes(name)) return name as Lifetime;
    const hint = didYouMean(name, LIFETIMES) || ` Use ${LIFETIMES.join(', ')}.`;
    throw this.reader.fault(data, `There is no lifetime "${name}".${hint}`);
  }

  deprecation(data: Data, id: string): string | undefined {
    const { reader } = this;
    if (data.kind === 'scalar' && typeof data.value !== 'string')
      return isNull(data) || reader.flag(data, '"deprecated"') ? 'It will be removed.' : undefined;
    const fields =
      data.kind === 'scalar'
        ? new Map([['message', data]])
        : reader.fields(data, '"deprecated"', ['package', 'version', 'message']);
    const [owner, version, message] = ['package', 'version', 'message'].map((key) => fields.get(key));
    const since = [owner, version]
      .flatMap((it) => (it?.kind === 'scalar' && it.value ? String(it.value) : []))
      .join(' ');
    const text = message
      ? reader.text(message, '"message"').replace(/%(service|alias)_id%/g, () => id)
      : 'It will be removed.';
    return since ? `Since ${since}: ${text}` : text;
  }

  tags(data: Data | undefined): TagUse[] {
    const { reader } = this;
    return reader.list(data, '"tags"').map((tag) => {
      const origin = placeOf(tag);
      if (tag.kind !== 'map') return { name: reader.text(tag, 'A tag'), attributes: {}, origin };
      const [first] = tag.entries;
      const isNested =
        tag.entries.size === 1 && (first![1].kind === 'map' || (first![0] !== 'name' && isNull(first![1])));
      const named = tag.entries.get('name');
      if (!isNested && !named) throw reader.fault(tag, 'A tag needs a "name".');
      const entries = isNested
        ? [...reader.map(first![1], 'A tag')]
        : [...tag.entries].filter(([key]) => key !== 'name');
      const attributes = Object.fromEntries(
        entries.map(([key, value]) => [key, reader.resolved(value)]),
      ) as TagAttributes;
      const method = typeof attributes.method === 'string' ? attributes.method : undefined;
      return { name: isNested ? first![0] : reader.text(named!, "A tag's name"), attributes, method, origin };
    });
  }

  /** Reads `when`. A variable's value is text, however the file writes it. */
  condition(data: Data): Condition {
    const { reader } = this;
    const texts = (list: Data | undefined, what: string): string[] =>
      reader
        .oneOrMany(list, what)
        .map((it) => (it.kind === 'scalar' && it.value !== null && !it.tag ? String(it.value) : reader.text(it, what)));
    if (data.tag) throw reader.fault(data, `YAML reads ${data.tag} as a tag. Put it in quotes.`);
    if (data.kind !== 'map') return texts(data, '"when"');
    const fields = reader.fields(data, '"when"', ['env', 'is']);
    if (!fields.has('env')) throw reader.fault(data, '"when" needs "env", the name of a variable.');
    const env = reader.text(fields.get('env')!, '"env"');
    return fields.has('is') ? { env, is: texts(fields.get('is'), '"is"') } : { env };
  }

  async properties(data: Data | undefined): Promise<Assignment[]> {
    const assigned: Assignment[] = [];
    for (const [name, value] of this.reader.map(data, '"properties"'))
      assigned.push({ name, value: await this.args.value(value), origin: placeOf(value) });
    return assigned;
  }

  async calls(data: Data | undefined): Promise<Call[]> {
    const { reader } = this;
    const calls: Call[] = [];
    for (const call of reader.list(data, '"calls"')) {
      let method: Data | undefined, args: Data | undefined, returnsClone: Data | undefined;
      if (call.kind === 'list') [method, args, returnsClone] = call.items;
      else if (call.kind === 'map' && call.entries.has('method')) {
        const fields = reader.fields(call, 'A call', ['method', 'arguments', 'returns_clone']);
        [method, args, returnsClone] = [fields.get('method'), fields.get('arguments'), fields.get('returns_clone')];
      } else if (call.kind === 'map' && call.entries.size === 1) {
        const [[name, value]] = [...call.entries] as [[string, Data]];
        [method, args] = [{ ...placeOf(call), kind: 'scalar', value: name }, value];
      }
      if (!method) throw reader.fault(call, 'Write a call as "- method: [arguments]".');
      const isClone =
        args?.tag === '!returns_clone' || (returnsClone?.kind === 'scalar' && returnsClone.value === true);
      if (isClone) throw reader.fault(call, NO_CLONE);
      if (returnsClone && (returnsClone.kind !== 'scalar' || returnsClone.value))
        throw reader.fault(call, 'Write a call as [method, [arguments]].');
      const values = await this.args.values(reader.list(args, "A call's arguments"));
      calls.push({ method: reader.text(method, "A call's method"), args: values, origin: placeOf(call) });
    }
    return calls;
  }

  /** Reads one binding. `target` is `$name`, a type, or both, as in `Mailer $backup`. */
  async #binding(target: string, data: Data): Promise<Binding> {
    const name = /(?:^|\s)\$(\S+)$/.exec(target)?.[1];
    const written = (name === undefined ? target : target.slice(0, -name.length - 1)).trim();
    const isUntyped = name !== undefined && (written === '' || PRIMITIVE.test(written));
    if (name === undefined && /^[a-z_]\w*$/.test(written))
      throw this.reader.fault(data, `A parameter's name starts with "$" here. Write "$${written}".`);
    const type = isUntyped ? undefined : await rejectingAt(data, this.names.type(written));
    return { name, type, value: await this.args.value(data), origin: placeOf(data) };
  }

  async bindings(data: Data | undefined): Promise<Binding[]> {
    const bindings: Binding[] = [];
    for (const [target, value] of this.reader.map(data, '"bind"')) bindings.push(await this.#binding(target, value));
    return bindings;
  }

  async arguments(data: Data | undefined): Promise<Pick<Spec, 'args' | 'overrides' | 'bindings'>> {
    if (data?.kind !== 'map' || data.tag) {
      const args = data && (await this.args.values(this.reader.list(data, '"arguments"')));
      return { args, overrides: [], bindings: [] };
    }
    const [overrides, bindings]: [[number | string, unknown][], Binding[]] = [[], []];
    for (const [key, value] of data.entries) {
      const [, position, name] = /^(?:(?:index_)?(\d+)|\$(\S+))$/.exec(key) ?? [];
      if (position ?? name) overrides.push([name ?? Number(position), await this.args.value(value)]);
      else bindings.push(await this.#binding(key, value));
    }
    return { args: undefined, overrides, bindings };
  }

  async class(data: Data, name = this.reader.resolvedText(data, '"class"')): Promise<Class> {
    return rejectingAt(data, this.names.class(name));
  }

  /** Reads an id that is written without `@`, as for `parent` and `decorates`. */
  async id(data: Data, what: string): Promise<Key> {
    const name = this.reader.text(data, what);
    if (/^@[^#]*$/.test(name))
      throw this.reader.fault(data, `${what} takes an id without "@". Write ${name.slice(1)}.`);
    return this.args.key(name, data);
  }

  async factory(fields: Fields, own: Class | undefined): Promise<Factory | undefined> {
    const { reader } = this;
    const [factory, constructor] = [fields.get('factory'), fields.get('constructor')];
    const ofOwnClass = (method: Data): Factory => {
      if (!own)
        throw reader.fault(method, 'This names a static method of the service\'s class, and it has no "class".');
      return { kind: 'method', target: own, method: reader.text(method, 'The method') };
    };
    if (factory && constructor)
      throw reader.fault(constructor, 'A service cannot have both "factory" and "constructor". Keep one.');
    if (!factory) return constructor && ofOwnClass(constructor);
    if (factory.kind === 'list' && factory.items.length === 2) {
      const [owner, method] = factory.items as [Data, Data];
      if (isNull(owner)) return ofOwnClass(method);
      const target = (await this.args.service(owner))?.key ?? (await this.class(owner));
      return { kind: 'method', target, method: reader.text(method, "The factory's method") };
    }
    const forms = "Write ['@service', method], [./file.js#Class, method] or ./file.js#function.";
    if (textIn(factory) === undefined) throw reader.fault(factory, `This is no factory. ${forms}`);
    if (/^@[^#]*$/.test(textIn(factory)!))
      throw reader.fault(factory, `Tenon does not support a service or an expression as a whole factory. ${forms}`);
    const [name, method] = reader.resolvedText(factory, '"factory"').split('::') as [string, string?];
    const target = await this.class(factory, name);
    return method === undefined
      ? { kind: 'function', make: target as unknown as () => unknown }
      : { kind: 'method', target, method };
  }

  async decorates(fields: Fields, declared: Decorates | undefined): Promise<Decorates | undefined> {
    const { reader } = this;
    const [target, priority, onInvalid] = ['decorates', 'decoration_priority', 'decoration_on_invalid'].map((key) =>
      fields.get(key),
    );
    const key = target ? await this.id(target, '"decorates"') : declared?.key;
    const stray = priority ?? onInvalid ?? fields.get('decoration_inner_name');
    if (key === undefined && stray) throw reader.fault(stray, 'This key means nothing without "decorates".');
    if (key === undefined) return declared;
    let onMissing = declared?.onMissing ?? 'error';
    if (onInvalid && isNull(onInvalid)) onMissing = 'undefined';
    else if (textIn(onInvalid) === 'ignore') onMissing = 'ignore';
    else if (textIn(onInvalid) === 'exception') onMissing = 'error';
    else if (onInvalid)
      throw reader.fault(onInvalid, '"decoration_on_invalid" takes exception, ignore, or null without quotes.');
    const rank = priority ? reader.number(priority, '"decoration_priority"') : (declared?.priority ?? 0);
    return { key, onMissing, priority: rank };
  }
}
