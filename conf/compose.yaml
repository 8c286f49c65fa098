# Two pods, PostgreSQL and HAProxy, on http://127.0.0.1:8080. See docs/operations.md.
name: feedgate

x-pod: &pod
  build: ..
  environment:
    FEEDGATE_DATABASE_URL: postgresql://feedgate:${DATABASE_PASSWORD:?make one with openssl rand -hex 16}@postgres:5432/feedgate
    FEEDGATE_AUTH_TOKENS_0_NAME: admin
    FEEDGATE_AUTH_TOKENS_0_TOKEN: ${FEEDGATE_TOKEN:?make one with openssl rand -hex 16}
    FEEDGATE_AUTH_TOKENS_0_ROLES: cloudfeeds:service-admin
    # Docker's default address pools. Only the balancer has a published port.
    FEEDGATE_HTTP_TRUSTED_PROXIES: 172.16.0.0/12,192.168.0.0/16
    FEEDGATE_HTTP_DRAIN_DELAY: 5s
  # Longer than http.drainDelay and http.drainTimeout (15s) together.
  stop_grace_period: 30s
  read_only: true
  # Netty unpacks its native transport here and loads it, which Docker's default noexec would prevent.
  tmpfs: ["/tmp:exec,mode=1777,size=64m"]
  cap_drop: [ALL]
  mem_limit: 768m
  restart: unless-stopped
  depends_on: [postgres]

services:
  pod-1: *pod
  pod-2: *pod

  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: feedgate
      POSTGRES_PASSWORD: ${DATABASE_PASSWORD:?make one with openssl rand -hex 16}
    volumes: ["data:/var/lib/postgresql/data"]
    restart: unless-stopped

  balancer:
    image: haproxy:lts
    volumes: ["./haproxy.cfg:/usr/local/etc/haproxy/haproxy.cfg:ro"]
    ports: ["127.0.0.1:8080:8080"]
    # Two for each of its maxconn.
    ulimits: {nofile: 65536}
    restart: unless-stopped
    depends_on: [pod-1, pod-2]

volumes:
  data:
