import { randomUUID } from 'node:crypto';
import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';

/** Writes beside each file and then renames, so that a reader sees the old text or the new, and a failure leaves the old. */
export async function writeAtomically(files: readonly (readonly [file: string, text: string])[]): Promise<void> {
  const drafts = files.map(([file, text]) => ({ file, text, draft: `${file}.${randomUUID()}.tmp` }));
  try {
    for (const { file, text, draft } of drafts) {
      await mkdir(dirname(file), { recursive: true });
      await writeFile(draft, text);
    }
    for (const { file, draft } of drafts) await rename(draft, file);
  } finally {
    await Promise.allSettled(drafts.map(({ draft }) => rm(draft, { force: true })));
  }
}
