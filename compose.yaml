# Bursar on a PostgreSQL of its own. docs/deploying.md says how to make the .env file that this needs.
services:
  bursar:
    build: .
    environment:
      BURSAR_DATABASE_URL: postgresql://bursar:${POSTGRES_PASSWORD:?set it in .env}@postgres:5432/bursar
      BURSAR_MASTER_KEY: ${BURSAR_MASTER_KEY:?set it in .env}
    ports:
      - 127.0.0.1:8080:8080
      - 127.0.0.1:8081:8081
    volumes:
      - keys:/data
    depends_on:
      postgres:
        condition: service_healthy
    # Keep it 30 seconds above BURSAR_SHUTDOWN_GRACE_SECONDS.
    stop_grace_period: 60s
    restart: unless-stopped
    read_only: true
    tmpfs:
      - /tmp:exec
    cap_drop: [ALL]
    security_opt: [no-new-privileges:true]

  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: bursar
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=bursar]
      interval: 2s
      retries: 30
    restart: unless-stopped

volumes:
  keys:
  database:
