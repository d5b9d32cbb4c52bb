// The entry point that headless Chromium loads.

import { benchmark } from '../src/benchmark/kernel.js';
import { browserPlatform } from '../src/engine/browser-platform.js';

export const benchmarkInBrowser = (backend) => benchmark(browserPlatform(), backend);
