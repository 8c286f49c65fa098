# Keycloak, Feedgate, and nginx in front of an API: a logout stops a token within about a second. For trying out only.
#
#   export PASSWORD=$(openssl rand -hex 16) CLIENT_SECRET=$(openssl rand -hex 16)
#   docker compose up -d
#   TOKEN=$(curl -s 127.0.0.1:8180/realms/shop/protocol/openid-connect/token \
#     -d "grant_type=password&client_id=web&username=alice&password=$PASSWORD" | jq -r .access_token)
#   curl -i 127.0.0.1:8080 -H "Authorization: Bearer $TOKEN"
#
# Then disable alice or sign her out at http://127.0.0.1:8180 (admin, $PASSWORD), and repeat the last command.
name: feedgate-keycloak

services:
  keycloak:
    image: keycloak/keycloak:26.7.3
    command: [start-dev, --import-realm]
    environment:
      KC_HOSTNAME: http://127.0.0.1:8180
      KC_BOOTSTRAP_ADMIN_USERNAME: admin
      KC_BOOTSTRAP_ADMIN_PASSWORD: ${PASSWORD:?make one with openssl rand -hex 16}
      PASSWORD: ${PASSWORD}
      CLIENT_SECRET: ${CLIENT_SECRET:?make one with openssl rand -hex 16}
    volumes: ["./realm.json:/opt/keycloak/data/import/shop-realm.json:ro"]
    ports: ["127.0.0.1:8180:8080"]

  feedgate:
    build: ../..
    command: [serve, --config, /etc/feedgate/feedgate.yaml]
    environment:
      FEEDGATE_DATABASE_URL: postgresql://feedgate:${PASSWORD}@postgres:5432/feedgate
      FEEDGATE_SOURCES_0_KEYCLOAK_CLIENT_SECRET: ${CLIENT_SECRET}
    volumes: ["./feedgate.yaml:/etc/feedgate/feedgate.yaml:ro"]
    depends_on: [keycloak, postgres]

  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: feedgate
      POSTGRES_PASSWORD: ${PASSWORD}

  proxy:
    image: nginx:stable
    volumes: ["./nginx.conf:/etc/nginx/conf.d/default.conf:ro"]
    ports: ["127.0.0.1:8080:8080"]
    depends_on: [feedgate]
