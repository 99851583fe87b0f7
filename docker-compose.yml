# The API, job runners and Redis. For more runners: docker compose up -d --scale runner=4
version: '3.8'

x-corridor: &corridor
  build: .
  restart: unless-stopped
  depends_on:
    - redis
  read_only: true
  cap_drop:
    - ALL

x-settings: &settings
  REDIS_URL: redis://redis:6379
  LOG_LEVEL: ${LOG_LEVEL:-info}

services:
  api:
    <<: *corridor
    environment:
      <<: *settings
      HOST: 0.0.0.0
      API_KEYS: ${API_KEYS:-}
    ports:
      # Set API_KEYS before opening this beyond loopback.
      - '127.0.0.1:${PORT:-3000}:3000'
    # Calls in flight may take until their deadline, which is 60 s.
    stop_grace_period: 65s

  runner:
    <<: *corridor
    command: runner
    environment: *settings
    # The image's check asks the HTTP port, and a runner has none.
    healthcheck:
      disable: true
    stop_grace_period: 15s

  redis:
    image: redis:7-alpine
    restart: unless-stopped
    # Each write reaches the disk before it is confirmed, and a full Redis refuses jobs rather than dropping keys.
    command: redis-server --appendonly yes --appendfsync always --maxmemory 2gb --maxmemory-policy noeviction
    volumes:
      - jobs:/data
    healthcheck:
      test: ['CMD', 'redis-cli', 'ping']
      interval: 10s

volumes:
  jobs:
