import { describeReflection } from '../hosts/suites/reflection.js';
import { compilers } from './compilers.js';

describeReflection('tsc 5.9', compilers['5.9']);
describeReflection('tsc 7', compilers['7']);
describeReflection('SWC', 'swc');
