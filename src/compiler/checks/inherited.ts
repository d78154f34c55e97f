import { lineageOf, recordOf } from '../../annotations/class-record.js';
import { targetOf, type ParameterRecord } from '../../annotations/record-format.js';
import type { Class } from '../../base/key.js';
import { hasOwnConstructor } from '../../definition/constructors.js';
import { packageOf } from '../../types/key.js';
import type { Check } from './check.js';

/** Records of other formats and builds may spell one type in two ways, so only a plain type's name is compared. */
const plainNameOf = ({ need }: ParameterRecord): string | undefined => {
  const target = targetOf(need);
  return 'key' in target ? /^[^<($]*#(\w+)$/.exec(target.key ?? '')?.[1] : undefined;
};

function differ(copied: readonly ParameterRecord[], actual: readonly ParameterRecord[]): boolean {
  if (copied.length !== actual.length) return true;
  return copied.some((parameter, index) => {
    const [was, is] = [parameter, actual[index]!].map(plainNameOf);
    return was !== undefined && is !== undefined && was !== is;
  });
}

const inheritsConstructor = (target: Class): boolean =>
  Function.prototype.toString.call(target).startsWith('class') && !hasOwnConstructor(target);

/** A record holds a copy of an inherited constructor. The base's package may have been upgraded since. */
export const checkInheritedConstructors: Check = ({ graph }, report) => {
  for (const { recipe, spec, name } of graph.nodes) {
    if (recipe.kind !== 'new' || Object.getPrototypeOf(recipe.class) === Function.prototype || spec!.args) continue;
    const own = recordOf(recipe.class);
    const base = lineageOf(recipe.class).find((each) => !inheritsConstructor(each));
    const record = base && recordOf(base);
    if (!own || !record || own.body.forwards || record.body.forwards) continue;
    const isOfOtherPackage =
      packageOf(record.key) !== packageOf(own.key) && record.header.startsWith(own.header.slice(0, 8));
    if (!isOfOtherPackage || !differ(own.body.parameters ?? [], record.body.parameters ?? [])) continue;
    report.fault({
      code: 'invalid-definition',
      cause: `${name} was built against another constructor of ${base.name} than the one that is installed.`,
      fix: `Build ${packageOf(own.key)} again, or install the version of ${packageOf(record.key)} that it was built with.`,
      origin: spec!.origin,
    });
  }
};
