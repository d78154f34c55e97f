/** The object itself. Its methods go through this to their private fields, since `this` may be a proxy around it. */
export const SELF = Symbol();
