import type { Product } from '../annotations/record-format.js';
import type { Types } from '../types/facts.js';
import { areSections, isView } from '../types/forms.js';
import { Form, headOf, parse, stringOf, type Type, type TypeKey } from '../types/key.js';

const isMade = (source: TypeKey): boolean => headOf(source) === Form.made;
const makerOf = (source: TypeKey): TypeKey => parse(source).args[0]!.key;

/** Whether both sides have sources, and share none. A written-out type has none. */
const areApart = (own: readonly TypeKey[], theirs: readonly TypeKey[]): boolean =>
  own.length > 0 && theirs.length > 0 && !theirs.some((source) => own.includes(source));

/** The keys on the way to a section: `replica` and `db` for `Config['replica']['db']`. */
function keysTo(types: Types, type: Type): (string | undefined)[] {
  const section = types.chainOf(type).find(({ head }) => head === Form.indexed);
  return section ? [stringOf(section.args[1]!), ...keysTo(types, section.args[0]!)] : [];
}

/** Equal shape is not enough: the outputs of two schemas differ, as do `Config['main']` and `Config['replica']`. */
export function hasOtherSources(types: Types, product: Product | undefined, wanted: TypeKey): boolean {
  const { sources: own = [], siblings } = product ?? {};
  if (own.length === 0 && !siblings) return false;
  const type = parse(wanted);
  const { head, args } = type;
  if (isView(head) && args.length > 0 && hasOtherSources(types, product, args[0]!.key)) return true;
  if (siblings && keysTo(types, type).some((key) => siblings.includes(key!))) return true;
  const theirs =
    types
      .chainOf(type)
      .map(({ key }) => types.of(key)?.sources)
      .find(Boolean) ?? [];
  const both = (test: (source: TypeKey) => boolean): [TypeKey[], TypeKey[]] => [own.filter(test), theirs.filter(test)];
  // Only sources of one kind are compared: sections, other declarations, or the results of one function.
  const declaring = both((source) => !isMade(source));
  if (areSections(declaring[0]) === areSections(declaring[1]) && areApart(...declaring)) return true;
  return theirs.filter(isMade).some((each) => areApart(...both((it) => isMade(it) && makerOf(it) === makerOf(each))));
}
