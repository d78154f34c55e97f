import type { Problem } from '../../base/errors.js';
import type { TagUse } from '../../definition/spec.js';
import type { Compilation } from '../compilation.js';

/** What a Standard Schema's `validate` gives. */
interface Verdict {
  readonly value?: object;
  readonly issues?: readonly {
    readonly message: string;
    readonly path?: readonly (PropertyKey | { key: PropertyKey })[];
  }[];
}

function describeIssues(issues: NonNullable<Verdict['issues']>): string {
  const lines = issues.map(({ message, path = [] }) => {
    const dotted = path.map((step) => String(typeof step === 'object' ? step.key : step)).join('.');
    return `\n  ${dotted && `${dotted}: `}${message}`;
  });
  return lines.join('');
}

/** Checks the attributes of tags that `defineTag` gave a schema, and fills in the schema's defaults. */
export async function validateTags({ definitions, locations }: Compilation): Promise<Problem[]> {
  const problems: Problem[] = [];
  for (const spec of definitions.specs.values()) {
    if (!spec.tags.some(({ schema }) => schema)) continue;
    const tags: TagUse[] = [];
    for (const tag of spec.tags) {
      const verdict = (await tag.schema?.['~standard'].validate(tag.attributes)) as Verdict | undefined;
      if (verdict?.issues) {
        const message = `The tag "${tag.name}" on ${spec.name} does not fit its schema:${describeIssues(verdict.issues)}`;
        problems.push(locations.problem('invalid-definition', message, tag.origin));
      }
      const isValid = verdict && !verdict.issues;
      tags.push(isValid ? { ...tag, schema: undefined, attributes: { ...tag.attributes, ...verdict.value } } : tag);
    }
    definitions.edit(spec, { tags });
  }
  return problems;
}
