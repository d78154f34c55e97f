import { FORGOTTEN, generics, idOfType, mentions, write } from './types.js';

/** Writes types in ways that TypeScript takes for the same type. It gathers the declarations that they need. */
export class Speller {
  readonly declarations: string[] = [];
  readonly #names = new Map<string, string>();
  #count = 0;

  constructor(
    private readonly random,
    private readonly prefix: string,
  ) {}

  declare(write: (name: string) => string) {
    const name = `${this.prefix}T${this.#count++}`;
    this.declarations.push(write(name));
    return name;
  }

  spell(type): string {
    const { chance, pick } = this.random;
    const isNamed = type.form === 'atom' || type.form === 'generic';
    const text = this.#direct(type);
    if (type.form === 'atom' && !/^[A-Z]/.test(type.name)) return text;
    if (!isNamed) {
      // Two names for one unnamed type stay apart, so such a type has one name at the most. A list that is
      // `readonly` has none, since it also matches the list that is not.
      if (!this.#names.has(idOfType(type)) && !idOfType(type).includes('readonly') && chance(0.25))
        this.#names.set(
          idOfType(type),
          this.declare((name) => `type ${name} = ${text};`),
        );
      return chance(0.5) ? (this.#names.get(idOfType(type)) ?? text) : text;
    }
    if (chance(0.55)) return text;
    const ways = [
      () => this.declare((name) => `type ${name} = ${text};`),
      () => `${this.declare((name) => `type ${name}<T> = T;`)}<${text}>`,
      () => `${this.declare((name) => `interface ${name} { x: ${text} }`)}['x']`,
      () => `Required<${this.declare((name) => `interface ${name} { x?: ${text} }`)}>['x']`,
      () => `${this.declare((name) => `interface ${name}<T> { x: T }`)}<${text}>['x']`,
      () => `typeof ${this.declare((name) => `declare const ${name}: ${text};`)}`,
      () => `ReturnType<typeof ${this.declare((name) => `declare function ${name}(): ${text};`)}>`,
      () => `Parameters<typeof ${this.declare((name) => `declare function ${name}(x: ${text}): void;`)}>[0]`,
      () => `NonNullable<${text} | null>`,
      () => `Awaited<Promise<${text}>>`,
      () => `[${text}][0]`,
      () => `(${text})[][number]`,
      () => `{ [K in 'x']: ${text} }['x']`,
      ...(mentions(type, FORGOTTEN)
        ? []
        : [() => `(1 extends 1 ? ${text} : never)`, () => `Exclude<${text} | 0n, 0n>`]),
    ];
    return pick(ways)();
  }

  #direct(type): string {
    const { chance } = this.random;
    const parts = type.parts.map((part) => this.spell(part));
    if ((type.form === 'union' || type.form === 'intersection') && chance(0.5)) parts.reverse();
    if (type.form === 'array' && chance(0.4)) return `Array<${parts[0]}>`;
    if (type.form === 'readonly' && chance(0.4)) return `ReadonlyArray<${parts[0]}>`;
    if (type.form === 'object' && chance(0.4)) return `{ readonly n: number, 'a': ${parts[0]} }`;
    if (type.form !== 'generic') return write(type, parts);
    const { spelledOut, constraint } = generics[type.name];
    if (spelledOut && chance(0.3)) return `${type.name}<${spelledOut(parts[0])}>`;
    if (!chance(0.2)) return write(type, parts);
    const parameter = constraint ? `T extends ${constraint}` : 'T';
    return `${this.declare((name) => `type ${name}<${parameter}> = ${type.name}<T>;`)}<${parts[0]}>`;
  }
}
