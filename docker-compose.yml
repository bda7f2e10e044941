# Sylvian for a whole lab. Copy deploy/example.env to .env first. See docs/administration.md.
name: sylvian

x-service: &service
  restart: unless-stopped
  init: true # reaps the children of a killed worker
  stop_grace_period: 30s
  security_opt: ["no-new-privileges:true"]
  cap_drop: [ALL]
  logging:
    driver: json-file
    options: {max-size: 20m, max-file: "5"}

x-health: &health
  interval: 30s
  timeout: 20s
  retries: 3
  start_period: 2m

x-sylvian: &sylvian
  <<: *service
  build:
    context: .
    args:
      SYLVIAN_UID: ${SYLVIAN_UID:-10001}
  networks: [front, back] # the front one reaches the mail server
  volumes:
    - data:/data
    - cache:/cache
    - backups:/backups
  environment:
    SYLVIAN_URL: https://${SYLVIAN_DOMAIN:?Set it in .env}
    SYLVIAN_ADMIN: ${SYLVIAN_ADMIN:?Set it in .env}
    SYLVIAN_DATA_DIR: /data
    SYLVIAN_LOG_FORMAT: json
    # The proxy's address changes, and no other service lets a visitor in.
    SYLVIAN_TRUSTED_PROXY: "*"
    # The passwords stay out of the URLs, where some characters would need encoding.
    DATABASE_URL: postgresql://sylvian@database:5432/sylvian
    PGPASSWORD: ${POSTGRES_PASSWORD:?Set it in .env}
    REDIS_URL: redis://broker:6379/0
    SYLVIAN_REDIS_PASSWORD: ${REDIS_PASSWORD:?Set it in .env}
    # Passed on if .env has them.
    SYLVIAN_MAIL_URL:
    SYLVIAN_MAIL_FROM:
    SYLVIAN_SIGN_UP:
    SYLVIAN_OIDC_ISSUER:
    SYLVIAN_OIDC_CLIENT_ID:
    SYLVIAN_OIDC_CLIENT_SECRET:
    SYLVIAN_OIDC_NAME:
    SYLVIAN_IMPORT_FOLDERS:
    SYLVIAN_STUDY_QUOTA_GB:
    SYLVIAN_STEP_MEMORY_GB:
    SYLVIAN_MACHINE_MEMORY_GB:
    SYLVIAN_LEASE_SECONDS:

services:
  proxy:
    <<: *service
    image: caddy:2-alpine
    command: [caddy, run, --config, /etc/caddy/Caddyfile, --adapter, caddyfile]
    cap_add: [NET_BIND_SERVICE]
    ports: ["80:80", "443:443"]
    networks: [front]
    environment:
      SYLVIAN_DOMAIN: ${SYLVIAN_DOMAIN:?Set it in .env}
      SYLVIAN_TLS: ${SYLVIAN_TLS:?Set it in .env}
      XDG_DATA_HOME: /data
      XDG_CONFIG_HOME: /config
    volumes:
      - ./deploy/Caddyfile:/etc/caddy/Caddyfile:ro
      - certificates:/data
      - proxy-config:/config
    healthcheck:
      <<: *health
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:2020/"]

  web:
    <<: *sylvian
    command: [sylvian, serve, --host, 0.0.0.0, --port, "8000", --workers, "0"]
    depends_on:
      database: {condition: service_healthy}
      broker: {condition: service_healthy}
    healthcheck:
      <<: *health
      test:
        - CMD
        - python
        - -c
        - import urllib.request as u; u.build_opener(u.ProxyHandler({})).open('http://127.0.0.1:8000/healthz')

  worker:
    <<: *sylvian
    command: [sylvian, worker, --workers, "${SYLVIAN_STEPS_PER_WORKER:-2}"]
    deploy:
      replicas: ${SYLVIAN_WORKER_COUNT:-2}
    depends_on:
      web: {condition: service_healthy}
    healthcheck:
      <<: *health
      test: [CMD, sylvian, health, worker]

  sweeper:
    <<: *sylvian
    command: [sylvian, sweeper]
    depends_on:
      web: {condition: service_healthy}
    healthcheck:
      <<: *health
      test: [CMD, sylvian, health, sweeper]

  database:
    <<: *service
    image: postgres:15-bookworm
    user: postgres
    # The text of a failed statement, and of its error, can hold a subject's label.
    command:
      - postgres
      - --max_connections=300
      - --log_min_messages=log
      - --log_min_error_statement=panic
      - --log_error_verbosity=terse
    shm_size: 256m
    networks: [back]
    environment:
      POSTGRES_USER: sylvian
      POSTGRES_DB: sylvian
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it in .env}
      POSTGRES_INITDB_ARGS: --data-checksums
      PGDATA: /var/lib/postgresql/data
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      <<: *health
      interval: 5s
      # Over TCP, which opens only once the first set-up is over.
      test: [CMD, pg_isready, -q, -h, 127.0.0.1, -p, "5432", -U, sylvian]

  broker:
    <<: *service
    image: redis:7-bookworm
    user: redis
    # It keeps nothing: the database knows every job.
    command: [redis-server, --port, "6379", --save, "", --requirepass, "${REDIS_PASSWORD:?Set it in .env}"]
    networks: [back]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?Set it in .env}
    healthcheck:
      <<: *health
      interval: 5s
      test: [CMD, redis-cli, -e, -h, 127.0.0.1, -p, "6379", ping]

networks:
  front:
  back:
    internal: true

volumes:
  data:
  cache:
  backups:
  database:
  certificates:
  proxy-config:
