# Two gateways on one Redis. There is no default secret:
#   echo "HUSHGATE_SECRET=$(openssl rand -hex 32)" > .env && docker compose up --build
x-gateway: &gateway
  build: .
  depends_on:
    redis:
      condition: service_healthy
  environment:
    HUSHGATE_REDIS_URL: redis://redis:6379
    HUSHGATE_SECRET: ${HUSHGATE_SECRET:?set it to 32 or more random characters}
  restart: unless-stopped
  cap_drop: [ALL]
  read_only: true
  security_opt: ['no-new-privileges:true']
  stop_grace_period: 30s

name: hushgate

# The gateways' health check, on /readyz, is in the Dockerfile.
services:
  gateway-1:
    volumes:
      - gateway-1:/data
    ports:
      - '127.0.0.1:7450:7450'
    <<: *gateway

  gateway-2:
    volumes:
      - gateway-2:/data
    ports:
      - '127.0.0.1:7451:7450'
    <<: *gateway

  redis:
    image: redis:7.4-alpine
    volumes:
      - redis:/data
    command: [redis-server, --appendonly, 'yes', --maxmemory-policy, noeviction]
    restart: unless-stopped
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 2s
      timeout: 2s
      retries: 30
    user: redis

volumes:
  gateway-1:
  gateway-2:
  redis:
