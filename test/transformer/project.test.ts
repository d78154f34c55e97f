import { describeProject } from './suites/project.js';

describeProject();
