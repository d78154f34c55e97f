// What the language server learns from one run of an application. Paths start from the application's folder.
import type { Location, Problem } from '../../base/errors.js';
import type { Injection, ServiceLink } from './results.js';

export interface DeclaredLink extends ServiceLink {
  /** The name of its class or of its factory method, which its id may hide. */
  readonly declared: string | undefined;
}

export interface Finding extends Problem {
  readonly isWarning?: boolean;
  /** The parameter or the property that it is about. */
  readonly name?: string;
  /** From 1. Only the transformer gives one. */
  readonly column?: number;
  /** The services that provide the type, where several do, or that could if they said `implements`. */
  readonly candidates?: readonly (DeclaredLink & { readonly isClass: boolean; readonly isPrimary: boolean })[];
  /** The classes that provide the type, but are not in the container. One with `@Service()` `isMarked`. */
  readonly unmarked?: readonly (Omit<DeclaredLink, 'id'> & { readonly isMarked: boolean })[];
  /** The type, as it is written for one service. */
  readonly wanted?: string;
}

export interface ServiceReport extends DeclaredLink {
  /** Where its class is declared, if it is registered somewhere else. */
  readonly classLocation?: Location;
  /** Its lifetime first. */
  readonly traits: readonly string[];
  readonly removed?: string;
  /** As in `STORAGE is "s3"`, where variables pick among containers. */
  readonly alternative?: string;
  readonly injections: readonly Injection[];
  readonly usedBy: readonly (ServiceLink & { readonly through: string })[];
}

export interface EditorReport {
  readonly findings: readonly Finding[];
  /** Undefined where the build stopped before there was a graph. */
  readonly services?: readonly ServiceReport[];
  /** The files that the compiler read. */
  readonly inputs: readonly string[];
}
