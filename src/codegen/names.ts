import { markerOf, MARKERS } from '../annotations/marker-kinds.js';
import { PROCESSORS } from '../base/processors.js';
import { isIdentifier } from './literals.js';

/** The runtime's export for a built-in processor: `asInt` for `int`. */
export const processorName = (name: string): string => `as${name[0]!.toUpperCase()}${name.slice(1)}`;

/** JavaScript's own words, the globals that generated code uses, and the names that it gives its own variables. */
const RESERVED =
  `arguments async await break case catch class const continue debugger default delete do else enum eval export
  extends false finally for function if implements import in instanceof interface let new null of package private protected
  public return static super switch this throw true try typeof undefined var void while with yield
  Infinity NaN Map Set Date RegExp URL Object Symbol globalThis decodeURIComponent module exports require
  all asyncService asyncSingleton boot borrowed finished given guarded knot made missing Root Waits service settled singleton synthetic
  chosen nested openContainer ownScope promised scopedTo startTogether Stops taking withEnvFiles
  Variables asOneOf asResolved checked readTextFile scopeStorage
  createContainer error folder imports instance objects options part passed resolved root runtime scope variables`.split(
    /\s+/,
  );

const DEFERRING = Object.keys(MARKERS).filter((kind) => markerOf(kind)!.defers);

/** Hands out unique identifiers. Only the letters and digits of a hint are used, so no user text can become code. */
export class Names {
  readonly #taken = new Set([...RESERVED, ...DEFERRING, ...Object.keys(PROCESSORS).map(processorName)]);
  readonly #counts = new Map<string, number>();

  #unique(base: string): string {
    let name = base;
    for (let count = this.#counts.get(base) ?? 2; this.#taken.has(name); count++) {
      name = `${base}${/\d$/.test(base) ? '_' : ''}${count}`;
      this.#counts.set(base, count + 1);
    }
    this.#taken.add(name);
    return name;
  }

  /** `mail.transport` gives `mailTransport`, `HTTPClient` gives `httpClient`. */
  variable(hint: string): string {
    if (/^[A-Z][a-z][A-Za-z\d]{0,58}$/.test(hint)) return this.#unique(hint[0]!.toLowerCase() + hint.slice(1));
    const words = hint.slice(0, 60).match(/[A-Za-z\d]+/g) ?? ['value'];
    let name = words[0]!.replace(/^[A-Z]+?(?=[A-Z][a-z])|^[A-Z]+/, (capitals) => capitals.toLowerCase());
    for (const word of words.slice(1))
      name += word[0]!.toUpperCase() + (/[a-z]/.test(word) ? word.slice(1) : word.slice(1).toLowerCase());
    return this.#unique(/^\d/.test(name) ? `_${name}` : name);
  }

  /** For a class or a function: its own name, where that is free. */
  exact(name: string): string {
    return isIdentifier(name) ? this.#unique(name) : this.variable(name);
  }
}
