import { MARKERS } from '../annotations/marker-kinds.js';
import type { Analysis } from '../compiler/analysis.js';
import type { Node, Value, Variable } from '../compiler/graph.js';
import type { Linker, Purpose } from './linker.js';
import { borrowedCode } from './listeners.js';
import { array, call, map, object, primitive, quote } from './literals.js';
import type { Names } from './names.js';
import { promisedCode } from './promises.js';

/** What generated code imports from each entry of the runtime. */
export interface RuntimeImports {
  readonly core: Set<string>;
  readonly env: Set<string>;
  readonly node: Set<string>;
}

/** The generated function that an expression is written for. */
export interface Frame extends Purpose {
  /** The variable, `root` or `scope`, whose disposal closes the transients that the expression makes. */
  readonly owner: string;
  /** The service that the function makes, if it makes one. */
  readonly node?: Node;
  /** Gives the name of a local that holds a dependency's instance, if the dependency must be awaited. */
  readonly awaited?: (node: Node) => string | undefined;
  /** Where the owner keeps each scoped service. Absent where an outer scope may keep it. */
  readonly slots?: ReadonlyMap<Node, number> | undefined;
}

type Deferred = Extract<Value, { kind: 'deferred' }>;

/** The state of one generation, and the code for values. */
export class Writer {
  readonly imports: RuntimeImports = { core: new Set(), env: new Set(), node: new Set() };
  /** Declarations that must come before the services, and those that must come after. */
  readonly before: string[] = [];
  readonly after: string[] = [];
  readonly variables = new Map<Variable, string>();
  readonly #services = new Map<Node, string>();

  constructor(
    private readonly linker: Linker,
    private readonly analysis: Analysis,
    readonly names: Names,
    /** The asynchronous singletons that boot does not start. */
    private readonly onDemand: ReadonlySet<Node>,
  ) {}

  runtime(name: string, entry: keyof RuntimeImports = 'core'): string {
    this.imports[entry].add(name);
    return name;
  }

  service(node: Node): string {
    let name = this.#services.get(node);
    if (name === undefined) this.#services.set(node, (name = this.names.variable(node.name || 'collection')));
    return name;
  }

  readonly #declare = (hint: string, code: string): string => {
    const name = this.names.variable(hint);
    this.before.push(`const ${name} = ${code};`);
    return name;
  };

  live(value: unknown, purpose: Purpose): string {
    return this.linker.value(value, purpose, this.names, this.#declare);
  }

  #array(items: readonly Value[], frame: Frame): string {
    return array(items.map((item) => this.value(item, frame)));
  }

  #deferred(value: Deferred, frame: Frame): string {
    const { crossesScopes } = MARKERS[value.marker];
    if (crossesScopes) this.runtime('scopeStorage', 'node');
    if (value.borrows) return borrowedCode(this, this.analysis, value.node, frame, !!crossesScopes);
    if (value.awaits) return promisedCode(this, this.analysis, this.onDemand, value, frame);
    return call(this.runtime(value.marker), 'root', crossesScopes ? undefined : frame.owner, this.service(value.node));
  }

  /** `list.map(make)` passes an index too, which must not fill an optional `Given`. */
  #withDeclaredArguments(code: string, { passes, node }: Deferred): string {
    const isOpen = !passes || passes.some(({ rest }) => rest);
    const takesMore = !isOpen && node.givens.some(({ parameter }, index) => index >= passes.length || parameter!.rest);
    return takesMore ? call(this.runtime('taking'), String(passes.length), code) : code;
  }

  value(value: Value, frame: Frame): string {
    switch (value.kind) {
      case 'service': {
        const { node } = value;
        if (node.lifetime === 'singleton') return `${this.service(node)}.get()`;
        const [made, slot] = [`${this.service(node)}.create(${frame.owner})`, frame.slots?.get(node)];
        // Most scoped dependencies exist already, and reading the slot costs less than the call.
        return frame.awaited?.(node) ?? (slot === undefined ? made : `(${frame.owner}.slots[${slot}] ?? ${made})`);
      }
      case 'primitive':
        return typeof value.value === 'string' ? this.linker.text(value.value) : primitive(value.value);
      case 'object':
        return this.live(value.value, frame);
      case 'deferred':
        return this.#withDeclaredArguments(this.#deferred(value, frame), value);
      case 'passed':
        return value.isRest ? `passed.slice(${value.position})` : `passed[${value.position}]`;
      case 'container':
        // Claimed, so that no factory that hands it on makes the container close itself.
        return '(root.claim(root.container), root.container)';
      case 'scope':
        return call(this.runtime('ownScope'), frame.owner);
      case 'array':
        return this.#array(value.items, frame) + (value.hasHoles ? '.filter((it) => it != null)' : '');
      case 'either': {
        const { of, otherwise } = value;
        const refuse = (names: readonly string[]): string => call(this.runtime('missing'), ...names.map(quote));
        return `(${this.value(of, frame)} ?? ${'refused' in otherwise ? refuse(otherwise.refused) : this.value(otherwise, frame)})`;
      }
      case 'text':
        return `${this.#array(value.items, frame)}.join("")`;
      case 'spread':
        return `...${this.value(value.of, frame)}`;
      case 'record':
      case 'map':
        return (value.kind === 'map' ? map : object)(
          value.entries.map(([key, item]) => [key, this.value(item, frame)]),
        );
      case 'locator': {
        const keys = this.names.variable(`${frame.subject} keys`);
        this.after.push(`const ${keys} = ${map(value.entries.map(([key, node]) => [key, this.service(node)]))};`);
        return `${this.runtime('locator')}(root, ${frame.owner}, ${keys})`;
      }
      case 'variable':
        return this.variables.get(value.variable)!;
    }
  }
}
