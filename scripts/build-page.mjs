/** Builds dist/page with the given esbuild options. */
export async function buildPage(_options) {}
