// Each step in a job's life is one Lua script, so that it is atomic, and harmless when it is repeated after a crash.
// All take the keys in the order below.

const KEYS = 'local record, chunks, outputs, unfinished = unpack(KEYS)';

/** Ends the script with nil unless the job is queued or running. */
const IF_UNFINISHED = `${KEYS}
local status = redis.call('HGET', record, 'status')
if status ~= 'queued' and status ~= 'running' then return nil end`;

/** Raises the work done on chunk ARGV[1] to ARGV[2]. A chunk that starts again adds nothing until it has caught up. */
const ADVANCE = `
local gain = ARGV[2] - (redis.call('HGET', chunks, 'done:' .. ARGV[1]) or 0)
if gain > 0 then
  redis.call('HSET', chunks, 'done:' .. ARGV[1], ARGV[2])
  redis.call('HINCRBY', record, 'done', string.format('%d', gain))
end`;

export const SCRIPTS = {
  /** (id, now, when it is abandoned, most unfinished jobs, ...the record's fields): 1, or nil if there are too many. */
  admit: `${KEYS}
redis.call('ZREMRANGEBYSCORE', unfinished, 0, ARGV[2])
if redis.call('ZCARD', unfinished) >= tonumber(ARGV[4]) then return nil end
redis.call('ZADD', unfinished, ARGV[3], ARGV[1])
redis.call('HSET', record, unpack(ARGV, 5))
redis.call('PEXPIREAT', record, ARGV[3])
return 1`,

  /** (...chunk numbers and inputs): 1. */
  fill: `${IF_UNFINISHED}
redis.call('HSET', chunks, unpack(ARGV))
redis.call('PEXPIRE', chunks, redis.call('PTTL', record))
return 1`,

  /** (chunk): the type, the shared JSON, how often the chunk was taken, and its input unless it is solved. */
  claim: `${IF_UNFINISHED}
redis.call('HSET', record, 'status', 'running')
local job = redis.call('HMGET', record, 'type', 'shared')
return { job[1], job[2], redis.call('HINCRBY', chunks, 'tries:' .. ARGV[1], 1), redis.call('HGET', chunks, ARGV[1]) }`,

  /** (chunk, work done): 1. */
  report: `${IF_UNFINISHED}${ADVANCE}
return 1`,

  /** (chunk, its cost, its output unless that is stored): the number of chunks, once all are solved. */
  store: `${IF_UNFINISHED}${ADVANCE}
if ARGV[3] then
  redis.call('HSETNX', outputs, ARGV[1], ARGV[3])
  redis.call('PEXPIRE', outputs, redis.call('PTTL', record))
  redis.call('HDEL', chunks, ARGV[1])
end
local parts = tonumber(redis.call('HGET', record, 'parts'))
return redis.call('HLEN', outputs) == parts and parts or nil`,

  /** (id, final status, milliseconds to keep it, an answer to replace the outputs or '', ...fields): 1. */
  finish: `${IF_UNFINISHED}
redis.call('UNLINK', chunks)
if ARGV[2] ~= 'done' or ARGV[4] ~= '' then redis.call('UNLINK', outputs) end
if ARGV[4] ~= '' then
  redis.call('HSET', outputs, 0, ARGV[4])
  redis.call('HSET', record, 'parts', 1)
end
redis.call('HDEL', record, 'shared')
redis.call('HSET', record, 'status', ARGV[2], unpack(ARGV, 5))
redis.call('ZREM', unfinished, ARGV[1])
redis.call('PEXPIRE', record, ARGV[3])
redis.call('PEXPIRE', outputs, ARGV[3])
return 1`,
};
