import type { Origin } from '../definition/origin.js';
import type { Names } from './names.js';

/** Who needs a value. It goes into the error if a dump cannot import or serialise that value. */
export interface Purpose {
  readonly subject: string;
  readonly origin: Origin | undefined;
}

/** How generated code refers to classes, functions and objects. It is all that differs between `boot()` and a dump. */
export interface Linker {
  /** An expression for a class, a function or an object. `declare` adds a constant to the code and returns its name. */
  value(value: unknown, purpose: Purpose, names: Names, declare: (hint: string, code: string) => string): string;
  /** An expression for a string. */
  text(text: string): string;
  /** Whether the code goes into a file. It must then be the same whether made from sources or from build output. */
  readonly isKept?: boolean;
}
