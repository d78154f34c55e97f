import type { Compiler } from './compiler.js';
import { Decorators } from './decorators.js';
import { Exports } from './exports.js';
import { ForeignClasses } from './foreign.js';
import { Names } from './names.js';
import { Needs } from './needs.js';
import { type Layout, Packages } from './packages.js';
import { Shapes } from './shapes.js';
import { Signatures } from './signatures.js';
import { WrittenTypes } from './written-types.js';

/** The parts of the reader. They remember their answers, so they serve one state of one program. */
export class Tools {
  readonly packages: Packages;
  readonly exports: Exports;
  readonly names: Names;
  readonly types: WrittenTypes;
  readonly shapes: Shapes;
  readonly needs: Needs;
  readonly signatures: Signatures;
  readonly decorators: Decorators;
  readonly foreign: ForeignClasses;

  constructor(
    readonly compiler: Compiler,
    layout: Layout,
  ) {
    this.packages = new Packages(layout);
    this.exports = new Exports(compiler, this.packages);
    this.names = new Names(compiler, this.packages, this.exports);
    this.types = new WrittenTypes(compiler, this.names);
    this.shapes = new Shapes(compiler, this.types);
    this.needs = new Needs(compiler, this.shapes);
    this.signatures = new Signatures(compiler, this.types, this.shapes);
    this.decorators = new Decorators(compiler, this.names);
    this.foreign = new ForeignClasses(compiler, this.names, this.packages);
  }
}
