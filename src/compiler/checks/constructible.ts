import { lineageOf, recordOf } from '../../annotations/class-record.js';
import { APPLIED } from '../../annotations/decorators.js';
import { withoutTransformer } from '../../discovery/without-transformer.js';
import type { Check } from './check.js';

/** A service needs a class, a factory or a value, and a constructor's parameters must be recorded or given. */
export const checkConstructible: Check = ({ classes, graph }, report) => {
  for (const node of graph.nodes) {
    const { spec, recipe } = node;
    if (!spec || spec.abstract || node.faults.length > 0) continue;
    const fault = (code: string, cause: string, fix: string): void =>
      report.fault({ code, cause, fix, origin: spec.origin }, node);
    if (recipe.kind === 'none' && spec.parent === undefined) {
      const fix = 'Give it a class, a factory or a value, or mark it synthetic or abstract.';
      fault('invalid-definition', `${spec.name} has no class.`, fix);
    } else if (recipe.kind === 'none' && spec.inherited) {
      const fix = 'Give one of them a class or a factory.';
      fault('invalid-definition', `Neither ${spec.name} nor its parent has a class.`, fix);
    } else if (recipe.kind === 'new' && classes.record(recipe.class)?.body.abstract) {
      const fix = 'Register an implementation for it, or give it a factory.';
      fault('service-abstract', `${spec.name} is an abstract class.`, fix);
    } else if (recipe.kind === 'new' && !classes.record(recipe.class) && Object.hasOwn(recipe.class, APPLIED)) {
      fault('transformer-missing', ...withoutTransformer(recipe.class));
    } else if (recipe.kind === 'new' && !spec.signature) {
      const takesArguments = lineageOf(recipe.class).some(({ length }) => length > 0);
      if (takesArguments && !spec.args && spec.overrides.length === 0) {
        fault(
          'transformer-missing',
          `${spec.name} has constructor parameters, but ${recordOf(recipe.class) ? 'its base ' : ''}was built without the transformer, so their types are unknown.`,
          'Pass them with args(), which may be empty, or build the class with the transformer.',
        );
      }
    }
  }
};
