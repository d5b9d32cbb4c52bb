import { browserPlatform } from '../../src/engine/browser-platform.js';
import { hostOn } from './host.js';

export const { check, checkWebGpu, run, runWithLoss, dispose } = hostOn(browserPlatform());

export const surroundings = () => ({ isolated: crossOriginIsolated, keepsGpuInterface: navigator.gpu instanceof GPU });
