import { libraryOn } from '../library/functions.js';
import { fileReader } from './files.js';
import { nodePlatform } from './platform.js';

export * from '../library/exports.js';

export const { run, plan, createHierarchy } = libraryOn(nodePlatform, fileReader('.'));
