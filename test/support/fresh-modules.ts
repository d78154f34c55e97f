import { vi } from 'vitest';

// Test files share a process, to load the compiler once. Each still gets its own support modules and fixture folders.
vi.resetModules();
