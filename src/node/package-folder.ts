import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** The path of something that ships in the package. The running code is at some depth below its package.json. */
export function packaged(path: string): string {
  let folder = new URL('.', import.meta.url);
  while (!existsSync(new URL('package.json', folder)) && new URL('..', folder).href !== folder.href) {
    folder = new URL('..', folder);
  }
  return fileURLToPath(new URL(path, folder));
}
