import { browserPlatform } from './engine/browser-platform.js';
import { libraryOn } from './library.js';

export * from './exports.js';

export const { run, plan, createHierarchy } = libraryOn(browserPlatform);
