# PostgreSQL and Axon Server for trying the Axon Server profile, on loopback only. docs/scaling.md has the steps.
services:
  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: bursar
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose a password}
    ports: ["127.0.0.1:5432:5432"]
    volumes: ["postgres:/var/lib/postgresql/data"]

  axonserver:
    image: axoniq/axonserver
    environment:
      AXONIQ_AXONSERVER_STANDALONE: "true"
      AXONIQ_AXONSERVER_HOSTNAME: localhost
      # A large ledger's snapshot is one message.
      AXONIQ_AXONSERVER_MAXMESSAGESIZE: 128MB
    ports: ["127.0.0.1:8024:8024", "127.0.0.1:8124:8124"]
    volumes: ["axon-data:/axonserver/data", "axon-events:/axonserver/events"]

volumes:
  postgres:
  axon-data:
  axon-events:
