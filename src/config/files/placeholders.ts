import { TenonError } from '../../base/errors.js';
import { env, joined, param, type Reference } from '../../definition/references.js';

const referenceTo = (name: string): Reference => (/^env\(.+\)$/.test(name) ? env(name.slice(4, -1)) : param(name));

/** Parses `%name%`, `%env(NAME)%` and `%%`. Any other percent sign is literal. */
export function parseText(text: string): string | Reference {
  if (!text.includes('%')) return text;
  const parts: (string | Reference)[] = [];
  let literal = '';
  for (const [piece, name] of text.matchAll(/%%|%([^%\s]+)%|%env\(|%|[^%]+/g)) {
    if (piece === '%env(') {
      const form = 'A variable is written %env(NAME)%, with no space and a closing "%".';
      throw new TenonError('env-invalid', `${form} For a percent sign, write "%%".`);
    }
    if (name === undefined) literal += piece === '%%' ? '%' : piece;
    else {
      parts.push(...(literal ? [literal] : []), referenceTo(name));
      literal = '';
    }
  }
  if (literal) parts.push(literal);
  return parts.length === 1 ? parts[0]! : joined(parts);
}
