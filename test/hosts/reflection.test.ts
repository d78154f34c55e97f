import { describeReflection } from './suites/reflection.js';

describeReflection('tsc 6');
