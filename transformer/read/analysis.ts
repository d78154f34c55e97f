import type { Compiler } from './compiler.js';
import { Decorators } from './decorators.js';
import { Exports } from './exports.js';
import { ForeignClasses } from './foreign.js';
import { Names } from './names.js';
import { Needs } from './needs.js';
import { OwnDecorators } from './own-decorators.js';
import { type Layout, Packages } from './packages.js';
import { Products } from './products.js';
import { Shapes } from './shapes.js';
import type { Signatures } from './signatures.js';
import { TypeSources } from './type-sources.js';
import { TypeReader } from './type-reader.js';
import { Variances } from './variances.js';

/** The helpers that answer questions about one program. They cache their answers, so a change needs a new one. */
export class Analysis {
  readonly packages: Packages;
  readonly exports: Exports;
  readonly names: Names;
  readonly types: TypeReader;
  readonly variances: Variances;
  readonly sources: TypeSources;
  readonly products = new Products(this);
  readonly shapes: Shapes;
  readonly needs: Needs;
  readonly signatures: Signatures;
  readonly decorators: Decorators;
  readonly ownDecorators = new OwnDecorators(this);
  readonly foreign: ForeignClasses;

  constructor(
    readonly compiler: Compiler,
    layout: Layout,
  ) {
    this.packages = new Packages(layout);
    this.exports = new Exports(compiler, this.packages);
    this.names = new Names(compiler, this.packages, this.exports);
    this.types = new TypeReader(compiler, this.names);
    this.variances = new Variances(compiler, this.types);
    this.sources = new TypeSources(compiler, this.names);
    this.shapes = new Shapes(compiler, this.types.projections.heritage);
    this.needs = new Needs(compiler, this.shapes);
    this.signatures = this.types.projections.signatures;
    this.decorators = new Decorators(compiler, this.names);
    this.foreign = new ForeignClasses(compiler, this.names, this.packages);
  }
}
