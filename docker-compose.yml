# The API, job runners and Redis. Set REDIS_PASSWORD, here or in .env, to text that can stand in a URL:
#   REDIS_PASSWORD=$(openssl rand -hex 32) docker compose up -d --scale runner=4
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
  REDIS_URL: 'redis://:${REDIS_PASSWORD:?set it, for example to the output of openssl rand -hex 32}@redis:6379'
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
    environment:
      <<: *settings
      # The port that the image's health check asks. It is not published.
      RUNNER_PORT: 3000
    stop_grace_period: 15s

  redis:
    image: redis:7-alpine
    restart: unless-stopped
    # Each write reaches the disk before it is confirmed, and a full Redis refuses jobs rather than dropping keys.
    command: >-
      redis-server --requirepass "${REDIS_PASSWORD}"
      --appendonly yes --appendfsync always --maxmemory 2gb --maxmemory-policy noeviction
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD}
    volumes:
      - jobs:/data
    healthcheck:
      test: ['CMD-SHELL', 'redis-cli ping | grep -q PONG']
      interval: 10s

volumes:
  jobs:
