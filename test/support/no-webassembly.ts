// Not a stub of vitest's, which would be undone before each test.
globalThis.WebAssembly = undefined;
