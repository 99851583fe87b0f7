import { useService } from '../service/harness.ts';
import { describeJobs } from './suite.ts';

describeJobs(useService);
