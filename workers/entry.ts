import { handlerFor } from './handler.ts';
import { TASKS } from './tasks.ts';

export default handlerFor(TASKS);
