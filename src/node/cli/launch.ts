#!/usr/bin/env node
// Starts the bundled command line from the bytecode that the build saved, which spares a short job a third of its time.
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Script } from 'node:vm';

const filename = join(__dirname, 'cli', 'program.js');

/** Bytecode serves only the Node that made it. Any other compiles the program as usual. */
export const bytecodeFile = join(__dirname, 'cli', `${process.version}-${process.platform}-${process.arch}.bytecode`);

export const program = new Script(readFileSync(filename, 'latin1'), {
  filename,
  cachedData: existsSync(bytecodeFile) ? readFileSync(bytecodeFile) : undefined,
});

program.runInThisContext()(createRequire(filename), pathToFileURL(filename).href, (name: string) => import(name));
