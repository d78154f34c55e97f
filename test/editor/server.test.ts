import { describeServer } from './suite.js';

describeServer();
