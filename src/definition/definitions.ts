import type { Condition } from '../annotations/decorators.js';
import { TenonError } from '../base/errors.js';
import type { Key } from '../base/key.js';
import { isPlainObject } from '../base/plain-data.js';
import type { Changes } from './changes.js';
import type { Classes } from './classes.js';
import type { Conditions } from './conditions.js';
import { Decorations } from './decoration.js';
import type { CompilerPass } from './pass.js';
import { Registry } from './registry.js';
import type { Binding, Declaration, Spec } from './spec.js';

/** What `autoconfigure` or `_instanceof` says. `template` holds the settings for every provider of the type. */
interface Rule {
  readonly type: Key;
  readonly template: Spec;
  readonly appliesTo?: (spec: Spec) => boolean;
}

type SharedBinding = Binding & { readonly appliesTo: (spec: Spec) => boolean };
export type AddedPass = Declaration & { readonly pass: CompilerPass };
/** `why` follows the service's name. With `byVariable`, a variable decided it, and not the environment. */
type Inactive = { readonly spec: Spec; readonly why: string; readonly byVariable: boolean };

/** The application's registry, with the rules, bindings and passes that apply to it. */
export class Definitions extends Registry {
  readonly #rules: Rule[] = [];
  readonly #bindings: SharedBinding[] = [];
  readonly #passes: AddedPass[] = [];
  readonly #inactive: Inactive[] = [];
  readonly #readTags = new Set<string>();
  readonly rules: readonly Rule[] = this.#rules;
  readonly bindings: readonly SharedBinding[] = this.#bindings;
  readonly passes: readonly AddedPass[] = this.#passes;
  /** The services that were left out because of `when`, kept to explain their absence. */
  readonly inactive: readonly Inactive[] = this.#inactive;
  /** The tags that someone has asked the builder for. */
  readonly readTags: ReadonlySet<string> = this.#readTags;
  readonly #publicByDefault: boolean;
  #isDecorated = false;
  #decorations: { readonly changeCount: number; readonly value: Decorations } | undefined;

  constructor(changes: Changes, classes: Classes, publicByDefault: boolean) {
    super(changes, classes);
    this.#publicByDefault = publicByDefault;
  }

  get decorations(): Decorations {
    if (this.#decorations?.changeCount !== this.changes.count)
      this.#decorations = { changeCount: this.changes.count, value: new Decorations(this, this.classes) };
    return this.#decorations.value;
  }

  /** Whether the `decorate` pass has run. From then on a tag belongs to the wrapper, and `wrapper.inner` is an id. */
  get isDecorated(): boolean {
    return this.#isDecorated;
  }

  isPublic(entry: { readonly public?: boolean | undefined; readonly included?: boolean }): boolean {
    return entry.public ?? (!entry.included && this.#publicByDefault);
  }

  addRule(rule: Rule): void {
    this.changes.record();
    this.#rules.push(rule);
  }

  addBinding(binding: SharedBinding): void {
    this.changes.record();
    this.#bindings.push(binding);
  }

  addPass(pass: AddedPass): void {
    this.changes.record();
    if (this.changes.pass !== undefined)
      throw new TenonError('invalid-definition', 'The passes are running. Add passes in configure or in a bundle.');
    this.#passes.push(pass);
  }

  noteInactive(spec: Spec, when: Condition, conditions: Conditions): void {
    this.#inactive.push({ spec, why: conditions.whyNot(when), byVariable: isPlainObject(when) });
  }

  noteTagRead(name: string): void {
    this.#readTags.add(name);
  }

  noteDecorated(): void {
    this.#isDecorated = true;
  }
}
