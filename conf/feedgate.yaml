# Every setting, with its default. Add auth.tokens, issuers or keystone, then: feedgate serve --config conf/feedgate.yaml
# The environment overrides any value: http.publicUrl is FEEDGATE_HTTP_PUBLIC_URL.
# Times take ms, s, m, h or d; sizes take KiB, MiB or GiB. An empty value means the default.

http:
  host: 127.0.0.1           # the address to listen on; 0.0.0.0 in a container
  port: 8080                # 0 picks a free one
  publicUrl:                # where links start, such as https://feeds.example.com; default: the request's Host
  requireAccept: false      # true gives a read without Accept a 400
  ui: true                  # serve the feed browser at /identity/ui/
  tls:                      # with both files, the port speaks HTTPS only
    # certificate: tls.crt  # PEM, with its chain
    # key: tls.key          # PEM, not encrypted
  trustedProxies: []        # addresses or ranges whose X-Forwarded-For, X-Forwarded-Proto and Forwarded are believed
  warmUp: 0s                # for how long a starting pod may exercise itself before it turns ready
  drainDelay: 0s            # after SIGTERM, how long to go on serving while unready
  drainTimeout: 15s         # after that, how long requests in flight may take
  idleTimeout: 75s          # closes a connection that is silent or slow with its headers; long polls end 1s before it
  bodyTimeout: 30s          # a publish or a form whose body takes longer gets 408
  sendTimeout: 30s          # drops a stream, or the reader of a large page, that takes no data for this long
  maxConnections: 30000     # further ones get 503
  maxUrlSize: 32KiB         # a longer request line gets 414
  maxHeaderSize:            # larger headers get 431; default: 16KiB, and 32KiB with auth.issuers
  cacheMemory:              # for cached pages; default: a quarter of the heap
  recentMemory:             # for the newest entries and readers' places in them; default: an eighth of the heap, to 128MiB
  sendMemory:               # for large answers on their way out, then 503; default: a third of the heap
  uploadMemory:             # for bodies being published, and half as much for forms, then 503; default: a twelfth of the heap

admin:
  host: 127.0.0.1           # /livez, /readyz and /metrics, without authentication
  port: 9090                # 0 picks a free one

database:
  url:                      # postgresql://user:password@host:5432/name?sslmode=require; default: an embedded one
  embeddedDir: data         # where the embedded database keeps its data
  timeout: 5s               # for connecting, for a query, for a lock, and for waiting in a queue
  readConnections: 2        # for small pages; as many again serve searches and large pages
  maxQueuedReads: 20000     # queries waiting for a connection, then 503
  maxQueuedWrites: 20000    # entries waiting for the next commit, then 503
  notifications: true       # LISTEN and NOTIFY, which bring other pods' entries within milliseconds
  checkEvery: 200ms         # how often the pod looks for new entries regardless; at most 500ms
  transactionPooling: false # true behind a PgBouncer in transaction mode; turns notifications off

feed:
  retention: 3d             # how long entries are kept; give every pod the same
  listedTenants: true       # the ids in a product's tenants attribute see the entry
  messageTypes: []          # files that declare further types

waiting:
  maxPerPod: 20000          # long polls and streams, then 503
  maxPerPrincipal: 15000    # of one principal on one pod, then 429

auth:
  tokens: []                # static tokens; feedgate token makes one
  # - name: acme            # who is charged and logged; two tokens may share a name
  #   sha256: "<hex>"       # of the token; or token: "<the token itself>"
  #   roles: [cloudfeeds:observer]
  #   tenants: ["123456"]   # whose feeds a tenant reader may read
  #   limits: {tenantRead: {perSecond: 5, burst: 10}}   # replace the general ones
  tokensFile:               # a YAML list of further tokens, such as a mounted Secret
  roles:                    # the role names of each class
    tenantReader: [cloudfeeds:observer, observer, admin, identity:user-admin]
    serviceReader: [cloudfeeds:service-observer, cloudfeeds:service-admin]
    publisher: [cloudfeeds:service-admin]
    introspector: [cloudfeeds:introspector]   # static tokens that may use /identity/introspect
  issuers: []               # OIDC issuers whose JWTs are accepted
  # - url: https://sso.example.com/realms/shop   # exactly the tokens' iss; keys come by its discovery document
  #   jwksUrl:              # or from this URL
  #   jwksFile:             # or from this file
  #   caFile:               # a private CA to trust in place of the JVM's
  #   audience:             # tokens with this aud may use the feed; default: none may
  #   rolesClaim: realm_access.roles   # a claim's name, with dots into nested objects; or a list of such names
  #   tenantsClaim:         # a string, a list, or an object whose keys count
  #   userClaim:            # names the user besides sub, and becomes X-User-Id
  #   sessionClaim:         # names the session besides sid
  #   clientClaim:          # names the client besides azp and client_id; each item of a list counts
  #   tokenIdClaim:         # names the token besides jti
  #   audienceClaim: aud
  #   requiredClaims: []    # a token that lacks one of these is not an access token
  #   maxTokenAge: 1d       # older tokens are refused; at most feed.retention, and by default that if shorter
  #   revokeOn: [PASSWORD, ROLES, GROUPS]   # the updates of a user that revoke their tokens
  tokenMemory:              # for verified JWTs; default: a tenth of the heap, to 256MiB. askIssuer takes as much again,
                            # and introspection half as much
  revocationMemory:         # for revocations, and an eighth more for those dated ahead; default: a fifth of the heap, to 512MiB
  keystone:                 # validates every other token
    # url: https://identity.example.com   # required
    # api: v3               # or v2
    # username: feedgate    # required: the service user
    # password: "<secret>"  # required
    # project: service      # the scope of its token; default: in v3 the system, in v2 none
    # domain: Default       # v3: of the user
    # projectDomain:        # v3: of the project; default: domain
    # caFile: ca.pem        # a private CA to trust in place of the JVM's
    # cacheFor: 10m         # how long a good answer is used, unless the feed revokes it
    # cacheSize: 50000      # answers kept
    # timeout: 4s           # for one validation, then 503
    # maxPending: 512       # validations under way, then 503

checks: []                  # one for each API, at /identity/check, /identity/introspect and /identity/explain
# - name: orders
#   issuer: https://sso.example.com/realms/shop   # the url of one of auth.issuers, or keystone
#   audience: orders-api    # required, except for keystone
#   staleFor: 0s            # for how long it goes on answering without the database, or without the issuer that it asks
#   boundTokens: false      # true passes DPoP and mutual-TLS tokens, whose proof the API then has to check
#   source:                 # one of sources; the check answers 503 while that source is not being read
#   maxSourceLag: 1m        # how long ago the source may last have been read to its end
#   askIssuer:              # a token passes only if its issuer has vouched for it within cacheFor
#     clientId: orders-api  # Keycloak answers only a client that is in the token's aud
#     clientSecret: "<secret>"   # or clientSecretFile
#     url:                  # default: introspection_endpoint in the discovery document
#     cacheFor: 1m          # 1s to 1d

sources: []                 # identity servers whose events become entries; see docs/sources.md
# - name: shop              # in logs and metrics; its place is stored under it
#   tenants: []             # whose feeds show all of its entries
#   pollEvery: 1s
#   keycloak:               # this, or keystone, or backchannel
#     url: https://sso.example.com
#     realm: shop
#     clientId: feedgate
#     clientSecret: "<secret>"   # or clientSecretFile
#     caFile: ca.pem
#   keystone:               # the server of auth.keystone; {} without notifications
#     notifications: amqp://user:password@host:5672/vhost   # or amqps; or notificationsFile
#     caFile: ca.pem        # for amqps
#     exchange: keystone    # Keystone's control_exchange
#     topic: notifications
#   backchannel:            # takes logout tokens at /identity/logout/NAME; has no pollEvery
#     issuer: https://sso.example.com   # one of auth.issuers
#     clients: [web]        # whose logout tokens count
#     sessionsOnly: false   # true spares the user's other tokens when a logout names its session

limits:
  tenantRead: {perSecond: 50, burst: 100}     # requests of each tenant reader, over all pods
  serviceRead: {perSecond: 500, burst: 1000}  # requests of each service reader, over all pods
  publish: {perSecond: 5000, burst: 5000}     # entries of each publisher, over all pods
  keystone: {perSecond: 20, burst: 100}       # unknown Keystone or opaque tokens from each client address, on each pod
  shadow: false                               # true counts what would be refused, and refuses nothing

log:
  format: text              # or json
  level: info               # debug, info, warn or error
  access: false             # one line for each request
