import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { afterAll, test } from 'vitest';

const onPath = (name: string) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name));
const executablePath =
  process.env.CHROMIUM_BIN || ['chromium', 'chromium-browser', 'google-chrome'].flatMap(onPath).find(existsSync);

/** Without Chromium such a test is skipped, except in CI, where it fails. */
export const browserTest = test.skipIf(!executablePath && !process.env.CI);

let launched;
afterAll(async () => (await launched)?.close());

async function launch() {
  if (!executablePath) throw new Error('This test needs Chromium. Put it on the PATH, or name it in CHROMIUM_BIN.');
  const { chromium } = await import('playwright-core');
  const quiet = ['background-networking', 'component-update', 'sync', 'quic', 'gpu'].map((what) => `--disable-${what}`);
  return chromium.launch({ executablePath, args: ['--no-first-run', ...quiet] });
}

/** Opens a page, and keeps what it requests and every error that it throws or logs. */
export async function openPage(url: string) {
  const page = await (await (launched ??= launch())).newPage({ viewport: { width: 1400, height: 760 } });
  const errors: string[] = [];
  const requests: string[] = [];
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  page.on('request', (request) => requests.push(request.url()));
  await page.goto(url);
  return { page, errors, requests };
}
