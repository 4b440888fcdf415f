services:
  app:
    build: .
    ports:
      - "${PORT:-8050}:8050"
    environment:
      BRAESS_REDIS_URL: redis://redis:6379/0
    read_only: true
    cap_drop: [ALL]
    restart: unless-stopped
    depends_on: [redis]
  redis:
    image: redis:7.4-alpine
    command: ["redis-server", "--save", "", "--maxmemory", "256mb", "--maxmemory-policy", "allkeys-lru"]
    read_only: true
    restart: unless-stopped
