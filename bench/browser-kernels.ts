// The entry point that headless Chromium loads.
import { browserPlatform } from '../src/engine/browser-platform.js';
import { benchmark } from '../src/job/benchmark/kernel.js';

export const benchmarkInBrowser = (backend) => benchmark(browserPlatform(), backend);
