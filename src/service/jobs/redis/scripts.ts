// Each step in a job's life is one Lua script, so that it is atomic, and harmless when it is repeated after a crash.
// All take the keys in the order below. A full Redis refuses a script only if its first write needs memory.
import type { Redis } from 'ioredis';
import { RESULT_ROW_BYTES } from '../../books/work.ts';
import {
  ABANDON_MILLISECONDS,
  FAILED_KEY,
  ID_LENGTH,
  keysOf,
  MAX_LIFE_MILLISECONDS,
  RECORD_PREFIX,
  UNFINISHED_KEY,
} from './format.ts';

/** The fraction of Redis's maxmemory that jobs may fill. The rest is for its buffers, and for errors of estimate. */
const USABLE_MEMORY = 0.8;

/** What scripts, connections and idle queues add to the memory with which Redis starts. */
const IDLE_BYTES = 2 ** 20;

/** Times are by Redis's clock, which is the one that expires keys. */
const PRELUDE = `
local record, chunks, outputs, unfinished = unpack(KEYS)
local id = string.sub(record, -${ID_LENGTH})
local clock = redis.call('TIME')
local now = 1000 * clock[1] + math.floor(clock[2] / 1000)

local function forgetIn(milliseconds)
  redis.call('ZADD', unfinished, 'XX', now + milliseconds, id)
  for _, key in ipairs({ record, chunks, outputs, redis.call('HGET', record, 'repeatKey') or nil }) do
    redis.call('PEXPIREAT', key, now + milliseconds)
  end
end`;

/** Ends the script with nil unless the job is queued or running. */
const IF_UNFINISHED = `
local status = redis.call('HGET', record, 'status')
if status ~= 'queued' and status ~= 'running' then return nil end`;

/** Raises the work done on chunk ARGV[1] to ARGV[2]. A chunk that starts again adds nothing until it has caught up. */
const ADVANCE = `
local gain = ARGV[2] - (redis.call('HGET', chunks, 'done:' .. ARGV[1]) or 0)
if gain > 0 then
  redis.call('HSET', chunks, 'done:' .. ARGV[1], ARGV[2])
  redis.call('HINCRBY', record, 'done', string.format('%d', gain))
end`;

const SIGN = `
local function sign(release)
  local releases = redis.call('HGET', record, 'releases') or ' '
  if string.find(releases, ' ' .. release .. ' ', 1, true) then return end
  redis.call('HSET', record, 'releases', releases .. release .. ' ')
end`;

/** Sums up the unfinished jobs from their records, so that no total can drift. `reserved` is what they will yet write. */
const TALLY = `
local function tally()
  local sum = { queued = 0, running = 0, chunks = 0, workSeconds = 0, reserved = 0 }
  for _, each in ipairs(redis.call('ZRANGEBYSCORE', unfinished, now, '+inf')) do
    local key = '${RECORD_PREFIX}' .. each
    local status, createdAt, parts, cost, done, rows, room, written =
      unpack(redis.call('HMGET', key, 'status', 'createdAt', 'parts', 'cost', 'done', 'rows', 'room', 'written'))
    if status == 'queued' or status == 'running' then
      sum[status] = sum[status] + 1
      sum.chunks = sum.chunks + parts - redis.call('HLEN', key .. ':outputs')
      sum.workSeconds = sum.workSeconds + (cost - done) / 1e6
      sum.reserved = sum.reserved + math.max((room or ${RESULT_ROW_BYTES} * rows) - (written or 0), 0)
      if not sum.oldestCreatedAt or createdAt < sum.oldestCreatedAt then sum.oldestCreatedAt = createdAt end
    end
  end
  return sum
end`;

/**
 * Gives the bytes in use, those that stay in use without any job, and maxmemory. A user who is denied INFO can learn only
 * the first two, from MEMORY STATS.
 */
const MEMORY = `
local function memory(assumedLimit)
  local info = redis.pcall('INFO', 'memory')
  if type(info) == 'string' then
    local function figure(name) return tonumber(string.match(info, name .. ':(%d+)') or 0) end
    local empty = figure('used_memory_startup') + figure('mem_replication_backlog') + ${IDLE_BYTES}
    return figure('used_memory'), empty, figure('maxmemory')
  end
  local list, stats = redis.pcall('MEMORY', 'STATS'), {}
  for at = 1, #list, 2 do stats[list[at]] = list[at + 1] end
  local empty = (stats['startup.allocated'] or 0) + (stats['replication.backlog'] or 0) + ${IDLE_BYTES}
  return stats['total.allocated'] or 0, empty, assumedLimit
end`;

/** Each new entry checks three others at random, so at most about a third of a list is of jobs that have expired. */
const ENLIST = `
local function enlist(list, position)
  redis.call('ZADD', list, 0, position)
  redis.call('PEXPIRE', list, ${MAX_LIFE_MILLISECONDS})
  for at = 1, 3 do
    local rank = tonumber(string.sub(redis.sha1hex(id .. at), 1, 7), 16) % redis.call('ZCARD', list)
    local other = redis.call('ZRANGE', list, rank, rank)[1]
    local gone = redis.call('EXISTS', '${RECORD_PREFIX}' .. string.sub(other, -${ID_LENGTH})) == 0
    if gone then redis.call('ZREM', list, other) end
  end
end`;

const SCRIPTS = {
  /** (the terms as JSON, ...the record's fields): an Admission as JSON. The job lapses unless `accept` follows. */
  admit: `${TALLY}${MEMORY}${ENLIST}
local terms = cjson.decode(ARGV[1])
local earlier = terms.repeatKey and redis.call('GET', terms.repeatKey)
local fingerprint = earlier and redis.call('HGET', '${RECORD_PREFIX}' .. earlier, 'fingerprint')
if fingerprint then return cjson.encode({ outcome = 'repeated', id = earlier, fingerprint = fingerprint }) end
redis.call('ZREMRANGEBYSCORE', unfinished, 0, now)
if redis.call('ZCARD', unfinished) >= terms.maxJobs then return cjson.encode({ outcome = 'too-many' }) end
local used, empty, limit = memory(terms.assumedLimit)
local capacity = ${USABLE_MEMORY} * limit
if limit > 0 and used + tally().reserved + terms.room > capacity then
  return cjson.encode({ outcome = 'no-room', capacity = math.max(capacity - math.min(empty, used), 0) })
end
redis.call('ZADD', unfinished, now, id)
redis.call('HSET', record, 'submitting', 1, unpack(ARGV, 2))
if terms.repeatKey then redis.call('SET', terms.repeatKey, id) end
enlist(terms.list, terms.position)
forgetIn(terms.lease)
return cjson.encode({ outcome = 'admitted' })`,

  /** (milliseconds until the job lapses, the bytes of JSON, ...fields of the chunks' hash and their JSON): 1. */
  fill: `${IF_UNFINISHED}
redis.call('HSET', chunks, unpack(ARGV, 3))
redis.call('HINCRBY', record, 'written', ARGV[2])
forgetIn(ARGV[1])
return 1`,

  /** (): 1, or nil if the job has lapsed. */
  accept: `
if redis.call('EXISTS', record) == 0 then return nil end
if redis.call('HDEL', record, 'submitting') == 1 then forgetIn(${ABANDON_MILLISECONDS}) end
return 1`,

  /** (): nil. Forgets a job unless it was accepted. */
  withdraw: `
if redis.call('HDEL', record, 'submitting') == 0 then return nil end
redis.call('UNLINK', record, chunks, outputs, redis.call('HGET', record, 'repeatKey') or record)
redis.call('ZREM', unfinished, id)`,

  /** (chunk): some fields of the record, the chunk's tries with this one, and its input unless solved. */
  claim: `${IF_UNFINISHED}
redis.call('HSET', record, 'status', 'running')
local fields = redis.call('HMGET', record, 'type', 'shared', 'sharedKey', 'trace', 'workLimit', 'worked')
local tries = redis.call('HINCRBY', chunks, 'tries:' .. ARGV[1], 1)
redis.call('PEXPIRE', chunks, redis.call('PTTL', record))
return { fields, tries, redis.call('HGET', chunks, ARGV[1]) }`,

  /** (chunk): 1. Takes back a try, so that only those of runners that died are left. */
  handBack: `${IF_UNFINISHED}
local tries = tonumber(redis.call('HGET', chunks, 'tries:' .. ARGV[1]) or 0)
redis.call('HDEL', chunks, 'tries:' .. ARGV[1])
if tries > 1 then redis.call('HSET', chunks, 'tries:' .. ARGV[1], tries - 1) end
return 1`,

  /** (chunk, work done): 1. */
  report: `${IF_UNFINISHED}${ADVANCE}
return 1`,

  /** (chunk, its cost, the release, its output and its work unless those are stored): the number of chunks, once all are solved. */
  store: `${IF_UNFINISHED}${ADVANCE}${SIGN}
if ARGV[4] and redis.call('HSETNX', outputs, ARGV[1], ARGV[4]) == 1 then
  redis.call('PEXPIRE', outputs, redis.call('PTTL', record))
  redis.call('HDEL', chunks, ARGV[1])
  redis.call('HINCRBY', record, 'written', #ARGV[4])
  redis.call('HINCRBY', record, 'worked', ARGV[5])
  redis.call('HINCRBY', record, 'signed', 1)
  sign(ARGV[3])
end
local parts = tonumber(redis.call('HGET', record, 'parts'))
return redis.call('HLEN', outputs) == parts and parts or nil`,

  /** (final status, the release, milliseconds to keep it, n, ...n parts to replace the outputs, ...fields): 1. */
  finish: `${IF_UNFINISHED}${SIGN}
redis.call('HDEL', record, 'shared', 'submitting')
redis.call('UNLINK', chunks)
if ARGV[1] == 'failed' then redis.call('INCR', '${FAILED_KEY}') end
if ARGV[1] == 'done' then
  sign(ARGV[2])
  local signed, parts = unpack(redis.call('HMGET', record, 'signed', 'parts'))
  if (signed or '0') == parts then redis.call('HSET', record, 'signed', 'all') end
end
local count = tonumber(ARGV[4])
if ARGV[1] ~= 'done' or count > 0 then redis.call('UNLINK', outputs) end
for at = 1, count do redis.call('HSET', outputs, at - 1, ARGV[4 + at]) end
if count > 0 then redis.call('HSET', record, 'parts', count) end
redis.call('HSET', record, 'status', ARGV[1], unpack(ARGV, 5 + count))
redis.call('ZREM', unfinished, id)
forgetIn(ARGV[3])
return 1`,

  /** (), for no job: a Backlog as JSON. */
  backlog: `${TALLY}
local sum = tally()
sum.failed = tonumber(redis.call('GET', '${FAILED_KEY}') or 0)
return cjson.encode(sum)`,
};

type Script = keyof typeof SCRIPTS;
type Argument = string | number | Buffer;

/** Runs a script on the keys of a job. Text comes back as Buffers. */
export type RunScript = (script: Script, id: string, ...args: Argument[]) => Promise<unknown>;

export function defineScripts(redis: Redis): RunScript {
  for (const [name, body] of Object.entries(SCRIPTS)) {
    redis.defineCommand(`${name}Job`, { numberOfKeys: 4, lua: PRELUDE + body });
  }
  const commands = redis as unknown as Record<`${Script}JobBuffer`, (...all: Argument[]) => Promise<unknown>>;
  return (script, id, ...args) => {
    const { record, chunks, outputs } = keysOf(id);
    return commands[`${script}JobBuffer`](record, chunks, outputs, UNFINISHED_KEY, ...args);
  };
}
