import { libraryOn } from '../library.js';
import { fileReader } from './files.js';
import { nodePlatform } from './platform.js';

export * from '../exports.js';

export const { run, plan, createHierarchy } = libraryOn(nodePlatform, fileReader('.'));
