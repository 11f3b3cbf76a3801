import { defineConfig } from 'vitest/config';

// Checks that are too slow for `npm test`.
export default defineConfig({
  test: { include: ['test/checks/*.check.ts'], testTimeout: 900_000, hookTimeout: 900_000 },
});
