import { dirname, relative, sep } from 'node:path';
import { quote } from '../../codegen/literals.js';

/** From the dump to a path, as a relative URL. */
export function relativeUrl(file: string, target: string): string {
  const path = relative(dirname(file), target).split(sep).join('/');
  const escaped = path.replace(/[%?#\\]/g, encodeURIComponent);
  return /^\.\.(\/|$)/.test(escaped) ? escaped : `./${escaped}`;
}

/** Emitted into dumps: resolves a folder against the dump's own URL. In a browser the path stays relative. */
const FOLDER_FUNCTION = String.raw`function folder(path, base = import.meta.url) {
  if (!base?.startsWith("file:")) return path;
  return decodeURIComponent(new URL(path, base).pathname).replace(/^\/(?=[A-Za-z]:)|(?<=.)\/$/g, "");
}`;

/** Writes texts so that the project's own absolute paths in them, such as `kernel.root`, move with the dump. */
export class MovablePaths {
  readonly #urls = new Map<string, string>();
  readonly #pattern: RegExp | undefined;
  #used = false;

  /** `folders` pairs each path as it appears in texts now with where it will be when the dump runs. */
  constructor(file: string, folders: readonly (readonly [now: string, then: string])[]) {
    // Skip a top-level folder such as `/app`: in a text it could just as well be a URL route.
    for (const [now, then] of folders) if (now.split(sep).length > 2) this.#urls.set(now, relativeUrl(file, then));
    const choices = [...this.#urls.keys()]
      .sort((a, b) => b.length - a.length)
      .map((path) => path.replace(/[^\w]/g, '\\$&'));
    this.#pattern = choices.length > 0 ? new RegExp(`(?<![\\w.-])(${choices.join('|')})(?![\\w.-])`) : undefined;
  }

  get declarations(): string[] {
    return this.#used ? [FOLDER_FUNCTION] : [];
  }

  text(text: string): string {
    const parts = this.#pattern ? text.split(this.#pattern) : [text];
    if (parts.length === 1) return quote(text);
    this.#used = true;
    return parts
      .flatMap((part, index) => (index % 2 === 1 ? `folder(${quote(this.#urls.get(part)!)})` : part ? quote(part) : []))
      .join(' + ');
  }
}
