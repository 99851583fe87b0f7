import { handlerFor } from './handler.ts';
import type { Message } from './messages.ts';
import { withChunksMoved } from './moved.ts';
import { TASKS } from './tasks.ts';

const handle = handlerFor(TASKS);

export default (message: Message) => withChunksMoved(handle(message));
