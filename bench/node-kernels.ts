import { benchmark } from '../src/benchmark/kernel.js';
import { nodePlatform } from '../src/node/platform.js';

export const benchmarkInNode = (backend) => benchmark(nodePlatform(), backend);
