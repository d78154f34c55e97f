import type ts from 'typescript';

/** A misuse of Tenon, which every host reports as a compiler error. */
export interface Fault {
  readonly code: number;
  readonly message: string;
}

export interface Problem extends Fault {
  readonly node: ts.Node;
}

export const isOurCode = (code: number): boolean => code >= 94000 && code < 94100;

const fault = (code: number, message: string): Fault => ({ code, message });

export const faults = {
  abstractService: (name: string) =>
    fault(94001, `${name} is abstract, so it cannot be a service. Put @Service on a class that extends it.`),
  misplaced: (decorator: string, place: string) => fault(94002, `@${decorator} belongs on ${place}.`),
  onParameter: (decorator: string) =>
    fault(
      94002,
      `@${decorator} cannot decorate a parameter. Its type says what it gets: see Named, Param, Env and Tagged.`,
    ),
  repeated: (decorator: string) => fault(94003, `@${decorator} is given twice. Merge the two.`),
  twoRoles: (one: string, other: string) =>
    fault(94003, `A method cannot be both @${one} and @${other}. Split it in two.`),
  uncallable: (decorator: string) =>
    fault(
      94004,
      `The container cannot call a @${decorator} method with a #private or computed name. Give it a plain one.`,
    ),
  strayFactory: (name: string) =>
    fault(94005, `${name} is not a service, so nothing would find this @Factory. Put @Service() on the class.`),
  genericFactory: () =>
    fault(
      94006,
      'A @Factory method cannot have type parameters. Write one for each type, or make a generic class a service.',
    ),
  voidFactory: () => fault(94007, 'This @Factory method returns nothing. Return the service, or use @Init.'),
  privateConstructor: (name: string) =>
    fault(
      94008,
      `The constructor of the service ${name} is private. Make it public, or provide ${name} through a @Factory.`,
    ),
  notCalled: (decorator: string) => fault(94009, `@${decorator} must be called: write @${decorator}().`),
  wrapped: (text: string, place: string) =>
    fault(94010, `@${text} calls one of Tenon's decorators that cannot stand on ${place}.`),
  contextual: (word: string) =>
    fault(
      94011,
      `"${word}" cannot be used in this decorator: its arguments are evaluated later. Put the value in a constant.`,
    ),
  idWithoutType: () => fault(94012, 'idOf needs a type argument, as in idOf<Mailer>().'),
  idOfOpenType: (text: string) =>
    fault(
      94013,
      `idOf<${text}>() depends on a type parameter, which is unknown at compile time. Take an Id as an argument.`,
    ),
  idOfUnnamedType: (text: string) =>
    fault(
      94014,
      `${text} has no key. idOf takes a class, an interface, an enum or a type alias: give the type a name.`,
    ),
  markerName: (marker: string, text: string) =>
    fault(94015, `The first argument of ${marker} must be one string literal that is not empty, and is ${text}.`),
  envType: (name: string, text: string) =>
    fault(
      94016,
      `The variable ${name} cannot be parsed as ${text}. Env takes string, number, boolean, an enum or a union of literals.`,
    ),
  unreachable: (what: string) =>
    fault(
      94017,
      `The container cannot fill ${what}. Use an instance property with a plain name, which may be "private".`,
    ),
  injectWithToken: () =>
    fault(94018, "@Inject takes no argument. The property's type says what it gets: see Named, Param, Env and Tagged."),
};
