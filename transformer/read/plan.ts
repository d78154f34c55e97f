import type ts from 'typescript';
import type { Problem } from './problems.js';

/** What the reader found in one file: all that an emitter has to change there. */
export interface FilePlan {
  readonly source: ts.SourceFile;
  readonly classes: readonly ClassPlan[];
  /** Calls of `idOf`, and the keys that replace them. */
  readonly ids: ReadonlyMap<ts.CallExpression, string>;
  /** Calls of `register` and `value`, and the records for their third argument. */
  readonly callSites: ReadonlyMap<ts.CallExpression, readonly (RecordText | undefined)[]>;
  readonly problems: readonly Problem[];
}

export interface RecordText {
  readonly header: string;
  readonly key: string;
  readonly body: string;
}

export interface ClassPlan extends RecordText {
  readonly node: ts.ClassLikeDeclaration;
  readonly values: readonly RecordValue[];
  /** Tenon's decorators, on the class and inside it. */
  readonly removed: readonly ts.Decorator[];
  /** The outermost class decorator of another library. Such a decorator may replace the class, and lose its record. */
  readonly replacer?: ts.Decorator;
}

/** A decorator's call. The record stores its result if `whole`, else the array of its arguments. */
export interface RecordValue {
  readonly call: ts.CallExpression;
  readonly whole: boolean;
}
