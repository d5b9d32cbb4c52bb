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

const load = createRequire(filename);

/** commander asks for child_process, which takes milliseconds to load and which few commands use. */
const lazily = (name: string) =>
  name === 'node:child_process' ? new Proxy({}, { get: (_, key) => load(name)[key] }) : load(name);

/** Once all is written, taking the heap apart only costs time. A native package is left to shut down in order. */
const leave = () => process.exit();
process.once('beforeExit', leave);

function importPackage(name: string) {
  process.off('beforeExit', leave);
  return import(name);
}

program.runInThisContext()(Object.assign(lazily, load), pathToFileURL(filename).href, importPackage);
