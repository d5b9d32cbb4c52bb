import { readFile } from 'node:fs/promises';
import { libraryOn } from '../job/library.js';
import { nodePlatform } from './platform.js';

export * from '../exports.js';

export const { run, plan, createHierarchy } = libraryOn(nodePlatform, (path) => readFile(path));
