import type { Origin } from '../definition/origin.js';
import type { Names } from './names.js';

/** Who needs a value, for the error if it cannot be written down. */
export interface Purpose {
  readonly subject: string;
  readonly origin: Origin | undefined;
}

/** How generated code reaches what is not text. It is all that differs between `boot()` and a dump. */
export interface Linker {
  /** An expression for a class, a function or an object. `declare` adds a constant to each container, and names it. */
  value(value: unknown, purpose: Purpose, names: Names, declare: (hint: string, code: string) => string): string;
  /** An expression for a text. */
  text(text: string): string;
  /** Whether the code is kept, and so must be the same from the sources and from their build output. */
  readonly isKept?: boolean;
}
