import { defineConfig } from 'vitest/config';
import { version } from './package.json';

export default defineConfig({
  define: { WEBHEOM_VERSION: JSON.stringify(version) },
  test: { include: ['test/**/*.test.ts'], testTimeout: 300_000, hookTimeout: 300_000, maxWorkers: 2 },
});
