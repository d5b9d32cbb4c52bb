import { browserPlatform } from './engine/browser-platform.js';
import { libraryOn } from './library/functions.js';

export * from './library/exports.js';

export const { run, plan, createHierarchy } = libraryOn(browserPlatform);
