/** The types that generated programs are made of, apart from how they are spelled. */

/** In `model.ts`, a source file. */
export const model = `
export class Animal { legs = 4 }
export class Dog extends Animal { barks = true }
export class Cat extends Animal { purrs = true }
export interface User { name: string }
export interface Admin extends User { rights: string[] }
export interface Guest { name: string; until: number }
export interface Post { title: string }
export enum Color { Red = 'red', Green = 'green' }
export type UserId = string;
export type OrderId = string;
export const limits = { size: 1 };
export const quotas = { size: 2 };
export interface Out<T> { value: T }
export interface In<T> { take: (value: T) => void }
export interface Fixed<T> { swap: (value: T) => T }
export interface Either<T> { handle(value: T): void }
export interface Source<out T> { next(): T }
export interface Sink<in T> { push: (value: T) => void }
export interface Vet<T extends Animal> { treat(patient: T): void }
export interface Pair<A, B = A> { first: A; second: (value: B) => void }
export interface Keyed<T, K = keyof T> { row: T; key: K }
export interface Sub<T> extends Keyed<T> { sub: true }
export const make = <T>(id: string) => ({ id }) as T;
export const through = <T>(value: T): T => value;
`;

/** In the package `acme`, a declaration file. */
export const library = `
export declare class Row { private id; created: Date }
export declare class Repo<T> { find(): Promise<T[]>; save(item: T): void }
type Payload<T> = T extends { name: infer N } ? N : T;
export declare class Queue<T, P = Payload<T>> { job: T; payload(): P }
export interface Cache<T = any> { get(): T; set(value: T): void }
`;

export const generics = {
  Out: {},
  In: {},
  Fixed: {},
  Either: {},
  Source: { declared: 'out' },
  Sink: { declared: 'in' },
  Vet: { constraint: 'Animal' },
  Pair: { spelledOut: (argument) => `${argument}, ${argument}` },
  Keyed: { spelledOut: (argument) => `${argument}, keyof (${argument})`, isComputed: true },
  Repo: { isClass: true },
  Queue: { isClass: true, isComputed: true },
  Cache: {},
};

export const bases = { Dog: 'Animal', Cat: 'Animal', Admin: 'User' };
export const imports = `
import { Factory, Service } from 'tenon-di';
import { Animal, Cat, Color, Dog, limits, make, quotas, through } from './model.js';
import type { Admin, Either, Fixed, Guest, In, Keyed, OrderId, Out, Pair, Post, Sink, Source, Sub, User, UserId, Vet } from './model.js';
import type { Cache, Queue, Repo, Row } from 'acme';`;

const OBJECTS = ['Animal', 'Dog', 'Cat', 'User', 'Admin', 'Guest', 'Post', 'Row'];
const PRIMITIVES = [
  'string',
  'number',
  "'a'",
  "'b'",
  '1',
  'boolean',
  'Color',
  'Color.Red',
  '`id-${number}`',
  '`id-${string}`',
];
/** Names that the checker forgets. */
export const FORGOTTEN = ['UserId', 'OrderId', 'typeof limits', 'typeof quotas'];

/** A small seeded generator, so that a program is known by its seed alone. */
export function randomFrom(seed: number) {
  let state = Math.imul(seed, 0x9e3779b1);
  const next = () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), 1 | state);
    mixed = (mixed + Math.imul(mixed ^ (mixed >>> 7), 61 | mixed)) ^ mixed;
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
  return { chance: (share) => next() < share, pick: (items) => items[Math.floor(next() * items.length)] };
}

export const atom = (name: string) => ({ form: 'atom', name, parts: [] });
export const applied = (name: string, argument) => ({ form: 'generic', name, parts: [argument] });
export const idOfType = ({ form, name = '', parts }) => `${form}:${name}(${parts.map(idOfType).join()})`;
export const mentions = (type, names) => names.includes(type.name) || type.parts.some((part) => mentions(part, names));

const UNARY = [
  'array',
  'readonly',
  'object',
  'optional',
  'function',
  'variadic',
  'constructor',
  'guard',
  'dictionary',
  'partial',
];
const BINARY = ['tuple', 'sparse', 'union', 'intersection'];

export function randomArgument(random, depth = 0) {
  const { chance, pick } = random;
  if (depth > 1 || chance(0.5)) return atom(pick(chance(0.6) ? OBJECTS : chance(0.5) ? PRIMITIVES : FORGOTTEN));
  if (chance(0.2)) return applied(pick(['Out', 'In', 'Repo', 'Source']), randomArgument(random, depth + 1));
  const form = pick([...UNARY, ...BINARY]);
  if (['union', 'intersection'].includes(form)) {
    const parts = [pick(['Dog', 'Cat', 'Post']), pick(['User', 'Admin', 'Row'])];
    return { form, parts: parts.map(atom) };
  }
  if (['constructor', 'guard', 'partial'].includes(form)) return { form, parts: [atom(pick(OBJECTS))] };
  const part = () => randomArgument(random, depth + 1);
  return { form, parts: UNARY.includes(form) ? [part()] : [part(), part()] };
}

/** A type that differs from another in one place, since near misses are what matching gets wrong. */
export function randomNeighbour(random, type) {
  const { chance, pick } = random;
  const twins = {
    array: 'readonly',
    readonly: 'array',
    object: 'optional',
    optional: 'object',
    function: 'variadic',
    tuple: 'sparse',
    union: 'intersection',
  };
  if (Object.hasOwn(twins, type.form) && chance(0.4)) return { ...type, form: twins[type.form] };
  if (type.form === 'atom')
    return atom(pick([OBJECTS, PRIMITIVES, FORGOTTEN].find((names) => names.includes(type.name))));
  if (['union', 'intersection'].includes(type.form)) return pick(type.parts);
  return { ...type, parts: type.parts.with(0, randomNeighbour(random, type.parts[0])) };
}

/** The type in TypeScript, given the text of its parts. */
export function write({ form, name }, [a, b]: string[]) {
  return {
    atom: name,
    generic: `${name}<${a}>`,
    array: `(${a})[]`,
    readonly: `readonly (${a})[]`,
    object: `{ a: ${a}; n: number }`,
    optional: `{ a?: ${a}; n: number }`,
    function: `(x: (${a})[]) => void`,
    variadic: `(...x: (${a})[]) => void`,
    constructor: `new () => ${a}`,
    guard: `(x: unknown) => x is ${a}`,
    dictionary: `{ [key: string]: ${a} }`,
    partial: `Partial<${a}>`,
    frozen: `Readonly<${a}>`,
    tuple: `[${a}, ${b}]`,
    sparse: `[${a}, (${b})?]`,
    union: `(${a}) | (${b})`,
    intersection: `(${a}) & (${b})`,
  }[form];
}

export const plain = (type) => write(type, type.parts.map(plain));
