import { randomUUID } from 'node:crypto';
import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';

/** Writes temporary files and renames them, so that no reader sees half a file and a failed write keeps the old one. */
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
