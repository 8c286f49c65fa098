openapi: 3.1.0
info:
  title: Feedgate
  version: "1"
  summary: Identity events as a paged Atom feed.
  description: |
    An identity service publishes events. Readers page through them, wait for them or stream them, in the order of
    commit. A reader that follows the `previous` link sees every entry exactly once.

    These rules hold for every operation:

    - `HEAD` works wherever `GET` does, and a trailing slash changes nothing.
    - Access is checked before any parameter or body, unless the credentials are in the body.
    - An empty query parameter counts as absent, and an unknown one is ignored.
    - `Accept` picks the format, of errors too. Without it the answer is XML, or with `http.requireAccept` a read gets 400.
      Introspection, explain and logout give their results and OAuth's errors as JSON, whatever `Accept` says.
    - `Accept-Encoding: gzip` compresses pages and entries.
    - Every answer has a `Date`.
    - A request's own `X-Request-Id` is kept if it is at most 64 letters, digits and `_.:-`.

    **XML and JSON** carry the same data, so the schemas describe the JSON, and each XML schema names its JSON twin as
    `contentSchema`. An attribute or a child element is a member of the same name. `@type` is an element's namespace
    where it differs from its parent's, and `@text` is the text of an element that has attributes. A repeated element is
    an array; `category`, `link`, `workspace` and a feed's `entry` always are. The `type` of `content` appears only in XML.
servers:
  - url: /
security:
  - authToken: []
  - bearer: []
  - apiKeyExchange: []
tags:
  - {name: Reading, description: "Pages, long polls, streams and single entries."}
  - {name: Publishing, description: One entry or a batch.}
  - {name: Checking, description: "One verdict about a token, for a proxy, an API or a person."}
  - {name: Logout, description: What an OpenID provider sends when a user logs out.}
  - {name: Discovery, description: "The catalog, this document and the feed browser."}
  - {name: Admin, description: "Probes and metrics, on a port of their own."}

paths:
  /identity/events/{tid}:
    get:
      operationId: readTenantFeed
      tags: [Reading]
      summary: Read a tenant's feed
      description: For a tenant reader of that tenant, or a service reader. A tenant without events has an empty feed.
      parameters:
        - $ref: "#/components/parameters/tid"
        - $ref: "#/components/parameters/marker"
        - $ref: "#/components/parameters/direction"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/startingAt"
        - $ref: "#/components/parameters/search"
        - $ref: "#/components/parameters/wait"
        - $ref: "#/components/parameters/client"
        - $ref: "#/components/parameters/lastEventId"
        - $ref: "#/components/parameters/ifNoneMatch"
      responses:
        "200": {$ref: "#/components/responses/Page"}
        "304": {$ref: "#/components/responses/NotModified"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "404": {$ref: "#/components/responses/NotFound"}
        "405": {$ref: "#/components/responses/MethodNotAllowed"}
        "406": {$ref: "#/components/responses/NotAcceptable"}
        "414": {$ref: "#/components/responses/UrlTooLong"}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "431": {$ref: "#/components/responses/HeadersTooLarge"}
        "500": {$ref: "#/components/responses/Failed"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /identity/events/{tid}/entries/{id}:
    get:
      operationId: readTenantEntry
      tags: [Reading]
      summary: Read one entry of a tenant's feed
      description: For a tenant reader of that tenant, or a service reader.
      parameters:
        - $ref: "#/components/parameters/tid"
        - $ref: "#/components/parameters/id"
        - $ref: "#/components/parameters/ifNoneMatch"
      responses:
        "200": {$ref: "#/components/responses/Entry"}
        "304": {$ref: "#/components/responses/NotModified"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "404": {$ref: "#/components/responses/NotFound"}
        "405": {$ref: "#/components/responses/MethodNotAllowed"}
        "406": {$ref: "#/components/responses/NotAcceptable"}
        "414": {$ref: "#/components/responses/UrlTooLong"}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "431": {$ref: "#/components/responses/HeadersTooLarge"}
        "500": {$ref: "#/components/responses/Failed"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /identity/events:
    get:
      operationId: readFeed
      tags: [Reading]
      summary: Read the whole feed
      description: For a service reader. It has every tenant's entries, and the private ones.
      parameters:
        - $ref: "#/components/parameters/marker"
        - $ref: "#/components/parameters/direction"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/startingAt"
        - $ref: "#/components/parameters/search"
        - $ref: "#/components/parameters/wait"
        - $ref: "#/components/parameters/client"
        - $ref: "#/components/parameters/lastEventId"
        - $ref: "#/components/parameters/ifNoneMatch"
      responses:
        "200": {$ref: "#/components/responses/Page"}
        "304": {$ref: "#/components/responses/NotModified"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "404": {$ref: "#/components/responses/NotFound"}
        "405": {$ref: "#/components/responses/MethodNotAllowed"}
        "406": {$ref: "#/components/responses/NotAcceptable"}
        "414": {$ref: "#/components/responses/UrlTooLong"}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "431": {$ref: "#/components/responses/HeadersTooLarge"}
        "500": {$ref: "#/components/responses/Failed"}
        "503": {$ref: "#/components/responses/Unavailable"}
    post:
      operationId: publish
      tags: [Publishing]
      summary: Publish an entry or a batch
      description: |
        For a publisher. An entry is known by its event's id, so a retry is always safe. A batch is a feed document: if
        any of its entries is invalid nothing is stored, and otherwise the new ones are stored together, in order.

        An entry without a `type:` category is completed with defaults and categories. One that has it is kept as it is.
      requestBody:
        required: true
        content:
          application/atom+xml:
            schema: {$ref: "#/components/schemas/SubmissionXml"}
            examples:
              UserTrrV1: {$ref: "#/components/examples/UserTrrV1Xml"}
          application/xml:
            schema: {$ref: "#/components/schemas/SubmissionXml"}
          text/xml:
            schema: {$ref: "#/components/schemas/SubmissionXml"}
          application/vnd.rackspace.atom+json:
            schema: {$ref: "#/components/schemas/Submission"}
            examples:
              TokenInvalidationV1: {$ref: "#/components/examples/TokenInvalidationV1"}
              UserTrrV1: {$ref: "#/components/examples/UserTrrV1"}
              UserV1: {$ref: "#/components/examples/UserV1"}
              UserV2: {$ref: "#/components/examples/UserV2"}
              IdpV1: {$ref: "#/components/examples/IdpV1"}
              RcnV1: {$ref: "#/components/examples/RcnV1"}
              RevocationV1: {$ref: "#/components/examples/RevocationV1"}
              Batch: {$ref: "#/components/examples/Batch"}
          application/json:
            schema: {$ref: "#/components/schemas/Submission"}
      responses:
        "200": {$ref: "#/components/responses/BatchResults"}
        "201": {$ref: "#/components/responses/Stored"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "405": {$ref: "#/components/responses/MethodNotAllowed"}
        "406": {$ref: "#/components/responses/NotAcceptable"}
        "408": {$ref: "#/components/responses/BodyTimeout"}
        "409": {$ref: "#/components/responses/Duplicate"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "414": {$ref: "#/components/responses/UrlTooLong"}
        "415": {$ref: "#/components/responses/UnsupportedType"}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "431": {$ref: "#/components/responses/HeadersTooLarge"}
        "500": {$ref: "#/components/responses/Failed"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /identity/events/entries/{id}:
    get:
      operationId: readEntry
      tags: [Reading]
      summary: Read one entry of the whole feed
      description: For a service reader.
      parameters:
        - $ref: "#/components/parameters/id"
        - $ref: "#/components/parameters/ifNoneMatch"
      responses:
        "200": {$ref: "#/components/responses/Entry"}
        "304": {$ref: "#/components/responses/NotModified"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "404": {$ref: "#/components/responses/NotFound"}
        "405": {$ref: "#/components/responses/MethodNotAllowed"}
        "406": {$ref: "#/components/responses/NotAcceptable"}
        "414": {$ref: "#/components/responses/UrlTooLong"}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "431": {$ref: "#/components/responses/HeadersTooLarge"}
        "500": {$ref: "#/components/responses/Failed"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /:
    get:
      operationId: readCatalog
      tags: [Discovery]
      summary: Find the whole feed
      description: For a service reader.
      responses:
        "200": {$ref: "#/components/responses/Catalog"}
        "302":
          description: A request for HTML with no token is sent to the feed browser.
          headers:
            X-Request-Id: {$ref: "#/components/headers/X-Request-Id"}
            Cache-Control: {$ref: "#/components/headers/Cache-Control"}
            Location: {required: true, schema: {type: string}}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "405": {$ref: "#/components/responses/MethodNotAllowed"}
        "406": {$ref: "#/components/responses/NotAcceptable"}
        "414": {$ref: "#/components/responses/UrlTooLong"}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "431": {$ref: "#/components/responses/HeadersTooLarge"}
        "500": {$ref: "#/components/responses/Failed"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /{tid}:
    get:
      operationId: readTenantCatalog
      tags: [Discovery]
      summary: Find a tenant's feed
      description: For a tenant reader of that tenant, or a service reader.
      parameters:
        - $ref: "#/components/parameters/tid"
      responses:
        "200": {$ref: "#/components/responses/Catalog"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "405": {$ref: "#/components/responses/MethodNotAllowed"}
        "406": {$ref: "#/components/responses/NotAcceptable"}
        "414": {$ref: "#/components/responses/UrlTooLong"}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "431": {$ref: "#/components/responses/HeadersTooLarge"}
        "500": {$ref: "#/components/responses/Failed"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /identity/check/{name}:
    get:
      operationId: checkToken
      tags: [Checking]
      summary: Ask whether a token is good for an API
      description: |
        Any method does the same, and any further path, query or body is ignored. The check of an issuer reads only
        `Authorization`, and that of Keystone only `X-Auth-Token`. In the four headers of a 200, `%`, commas and all but
        visible ASCII are percent-encoded.

        The answer is 503 whenever the verdict cannot be known, as when the issuer of a check with `askIssuer` fails,
        or when the check's `source` has not been read within `maxSourceLag`.
      security:
        - bearer: []
        - dpop: []
        - authToken: []
      parameters:
        - $ref: "#/components/parameters/check"
      responses:
        "200":
          description: The token is good, is meant for this API, and has not been revoked.
          headers:
            X-Request-Id: {$ref: "#/components/headers/X-Request-Id"}
            Cache-Control: {$ref: "#/components/headers/Cache-Control"}
            X-User-Id: {required: true, schema: {type: string}}
            X-User-Name: {required: true, description: Empty if the token has none., schema: {type: string}}
            X-Roles: {required: true, description: Joined by commas., schema: {type: string}}
            X-Tenant-Ids: {required: true, description: Joined by commas., schema: {type: string}}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "404": {$ref: "#/components/responses/NotFound"}
        "414": {$ref: "#/components/responses/UrlTooLong"}
        "431": {$ref: "#/components/responses/HeadersTooLarge"}
        "500": {$ref: "#/components/responses/Failed"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /identity/introspect/{name}:
    post:
      operationId: introspectToken
      tags: [Checking]
      summary: Get a check's verdict as token introspection (RFC 7662)
      description: |
        For a static token with a role in `auth.roles.introspector` (by default `cloudfeeds:introspector`). The token's
        name is the client id, and its value is the secret. They may come by Basic, as `client_id` and `client_secret`
        in the form, or both ways if they agree. The value may also come alone, as Bearer. A caller without credentials
        gets 401, and there is no rate limit.

        Where the check would answer 503, so does this operation. It never calls a token inactive for lack of knowledge.
      security:
        - introspectorBasic: []
        - introspectorBearer: []
        # OpenAPI has no scheme for credentials in a form.
        - {}
      parameters:
        - $ref: "#/components/parameters/check"
      requestBody:
        required: true
        content:
          application/x-www-form-urlencoded:
            schema: {$ref: "#/components/schemas/IntrospectionForm"}
      responses:
        "200": {$ref: "#/components/responses/Introspection"}
        "400": {$ref: "#/components/responses/BadForm"}
        "401": {$ref: "#/components/responses/InvalidClient"}
        "404": {$ref: "#/components/responses/NotFound"}
        "405": {$ref: "#/components/responses/MethodNotAllowed"}
        "408": {$ref: "#/components/responses/BodyTimeout"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "414": {$ref: "#/components/responses/UrlTooLong"}
        "431": {$ref: "#/components/responses/HeadersTooLarge"}
        "500": {$ref: "#/components/responses/Failed"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /identity/explain/{name}:
    post:
      operationId: explainToken
      tags: [Checking]
      summary: Ask why a check accepts or refuses a token
      description: |
        For a service reader, whose rate limit is charged one request. The status is 200 whatever the verdict is. The
        message of a 404 lists the names of the checks.
      parameters:
        - $ref: "#/components/parameters/check"
      requestBody:
        required: true
        content:
          application/x-www-form-urlencoded:
            schema: {$ref: "#/components/schemas/ExplainForm"}
      responses:
        "200": {$ref: "#/components/responses/Explanation"}
        "400": {$ref: "#/components/responses/BadForm"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "404": {$ref: "#/components/responses/NotFound"}
        "405": {$ref: "#/components/responses/MethodNotAllowed"}
        "408": {$ref: "#/components/responses/BodyTimeout"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "414": {$ref: "#/components/responses/UrlTooLong"}
        "429": {$ref: "#/components/responses/TooManyRequests"}
        "431": {$ref: "#/components/responses/HeadersTooLarge"}
        "500": {$ref: "#/components/responses/Failed"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /identity/logout/{source}:
    post:
      operationId: logOut
      tags: [Logout]
      summary: Report a logout (OpenID Connect Back-Channel Logout 1.0)
      description: |
        Register this URL with each of the source's `clients`. The signed logout token is the only credential. Its
        `sid` revokes that session. Its `sub` revokes the user's tokens for each of those clients in its `aud`, unless
        the source has `sessionsOnly` and the token has a `sid`. Sending a token again is safe.

        A bad token gets 400. A 503 means that the logout may not be stored, because the issuer's key cannot be known
        or the database does not answer.
      security: []
      parameters:
        - $ref: "#/components/parameters/source"
      requestBody:
        required: true
        content:
          application/x-www-form-urlencoded:
            schema: {$ref: "#/components/schemas/LogoutForm"}
      responses:
        "200": {$ref: "#/components/responses/LoggedOut"}
        "400": {$ref: "#/components/responses/BadForm"}
        "404": {$ref: "#/components/responses/NotFound"}
        "405": {$ref: "#/components/responses/MethodNotAllowed"}
        "408": {$ref: "#/components/responses/BodyTimeout"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "414": {$ref: "#/components/responses/UrlTooLong"}
        "431": {$ref: "#/components/responses/HeadersTooLarge"}
        "500": {$ref: "#/components/responses/Failed"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /identity/readyz:
    get:
      operationId: checkReadinessOnPublicPort
      tags: [Discovery]
      summary: Ask whether the pod can serve
      description: The admin port's `/readyz`, for balancers that probe only the port that they send traffic to.
      security: []
      responses:
        "200":
          description: It can.
          headers:
            X-Request-Id: {$ref: "#/components/headers/X-Request-Id"}
            Cache-Control: {$ref: "#/components/headers/Cache-Control"}
          content:
            text/plain: {schema: {type: string}}
        "400": {$ref: "#/components/responses/BadRequest"}
        "405": {$ref: "#/components/responses/MethodNotAllowed"}
        "414": {$ref: "#/components/responses/UrlTooLong"}
        "431": {$ref: "#/components/responses/HeadersTooLarge"}
        "500": {$ref: "#/components/responses/Failed"}
        "503":
          description: It is starting or draining, or has no database. With too many connections, the body is an error.
          headers:
            X-Request-Id: {$ref: "#/components/headers/X-Request-Id"}
            Cache-Control: {$ref: "#/components/headers/Cache-Control"}
            Retry-After: {$ref: "#/components/headers/Retry-After"}
          content:
            text/plain: {schema: {type: string}}
            application/atom+xml: {schema: {$ref: "#/components/schemas/ErrorXml"}}
            application/xml: {schema: {$ref: "#/components/schemas/ErrorXml"}}
            text/xml: {schema: {$ref: "#/components/schemas/ErrorXml"}}
            application/vnd.rackspace.atom+json: {schema: {$ref: "#/components/schemas/Error"}}
            application/json: {schema: {$ref: "#/components/schemas/Error"}}

  /identity/openapi.yaml:
    get:
      operationId: readDescription
      tags: [Discovery]
      summary: Read this document
      description: Its server is `http.publicUrl`, if that is set.
      security: []
      responses:
        "200": {$ref: "#/components/responses/Description"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "405": {$ref: "#/components/responses/MethodNotAllowed"}
        "414": {$ref: "#/components/responses/UrlTooLong"}
        "431": {$ref: "#/components/responses/HeadersTooLarge"}
        "500": {$ref: "#/components/responses/Failed"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /identity/ui:
    get:
      operationId: openBrowser
      tags: [Discovery]
      summary: Open the feed browser
      description: With `http.ui` off, the answer is 404.
      security: []
      responses:
        "200": {$ref: "#/components/responses/BrowserFile"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "404": {$ref: "#/components/responses/NotFound"}
        "405": {$ref: "#/components/responses/MethodNotAllowed"}
        "414": {$ref: "#/components/responses/UrlTooLong"}
        "431": {$ref: "#/components/responses/HeadersTooLarge"}
        "500": {$ref: "#/components/responses/Failed"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /identity/ui/{file}:
    get:
      operationId: readBrowserFile
      tags: [Discovery]
      summary: Read a file of the feed browser
      description: With `http.ui` off, the answer is 404.
      parameters:
        - $ref: "#/components/parameters/file"
      security: []
      responses:
        "200": {$ref: "#/components/responses/BrowserFile"}
        "400": {$ref: "#/components/responses/BadRequest"}
        "404": {$ref: "#/components/responses/NotFound"}
        "405": {$ref: "#/components/responses/MethodNotAllowed"}
        "414": {$ref: "#/components/responses/UrlTooLong"}
        "431": {$ref: "#/components/responses/HeadersTooLarge"}
        "500": {$ref: "#/components/responses/Failed"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /livez:
    servers:
      - url: "http://{admin}"
        variables:
          admin: {default: "127.0.0.1:9090", description: "`admin.host` and `admin.port`."}
    get:
      operationId: checkLiveness
      tags: [Admin]
      summary: Ask whether the pod runs
      security: []
      responses:
        "200":
          description: It runs, with or without its database.
          content:
            text/plain: {schema: {type: string}}
        "405": {$ref: "#/components/responses/AdminMethodNotAllowed"}

  /readyz:
    servers:
      - url: "http://{admin}"
        variables:
          admin: {default: "127.0.0.1:9090", description: "`admin.host` and `admin.port`."}
    get:
      operationId: checkReadiness
      tags: [Admin]
      summary: Ask whether the pod can serve
      security: []
      responses:
        "200":
          description: It can.
          content:
            text/plain: {schema: {type: string}}
        "405": {$ref: "#/components/responses/AdminMethodNotAllowed"}
        "503":
          description: It is starting or draining, or has no database.
          headers:
            Retry-After: {$ref: "#/components/headers/Retry-After"}
          content:
            text/plain: {schema: {type: string}}

  /metrics:
    servers:
      - url: "http://{admin}"
        variables:
          admin: {default: "127.0.0.1:9090", description: "`admin.host` and `admin.port`."}
    get:
      operationId: readMetrics
      tags: [Admin]
      summary: Scrape the metrics
      security: []
      responses:
        "200":
          description: The metrics, in Prometheus's text format.
          content:
            text/plain: {schema: {type: string}}
        "405": {$ref: "#/components/responses/AdminMethodNotAllowed"}

components:
  securitySchemes:
    authToken:
      type: apiKey
      in: header
      name: X-Auth-Token
      description: A token from `auth.tokens`, a JWT of one of `auth.issuers`, or one that Keystone validates.
    bearer:
      type: http
      scheme: bearer
      description: The same token, in `Authorization`.
    apiKeyExchange:
      type: http
      scheme: basic
      description: A user name and an API key, which are exchanged for a token. Only with Keystone's v2.0 API.
    dpop:
      type: http
      scheme: dpop
      description: >-
        A token that is bound to a key (it has `cnf`). Only a check with `boundTokens` accepts it, and the API behind
        that check must verify the proof.
    introspectorBasic:
      type: http
      scheme: basic
      description: The name and the value of a static token that has an introspector's role, form-encoded or not.
    introspectorBearer:
      type: http
      scheme: bearer
      description: The value of a static token that has an introspector's role.

  parameters:
    tid:
      name: tid
      in: path
      required: true
      description: A tenant id. Letter case counts.
      schema: {$ref: "#/components/schemas/Name"}
      example: "123456"
    id:
      name: id
      in: path
      required: true
      description: An entry's id, or its bare UUID, in any letter case.
      schema: {type: string}
      example: urn:uuid:0b6f6c0e-52c1-4f0b-9d53-7a1c2e4d8f01
    check:
      name: name
      in: path
      required: true
      description: The name of an item of the setting `checks`.
      schema: {type: string}
      example: orders
    source:
      name: source
      in: path
      required: true
      description: The name of an item of the setting `sources` that has `backchannel`.
      schema: {type: string}
      example: sso
    file:
      name: file
      in: path
      required: true
      schema: {type: string}
      example: app.js
    marker:
      name: marker
      in: query
      description: >-
        The id of the entry to go on from, or `last` for the oldest page. Without it or `startingAt`, a page is the
        newest one and a stream starts now.
      schema: {type: string}
    direction:
      name: direction
      in: query
      description: >-
        `forward` gives the entries newer than the marker. `backward` gives the marker's entry and older ones. Either
        way a page lists the newest first. Any letter case will do.
      schema: {type: string, enum: [forward, backward], default: forward}
    limit:
      name: limit
      in: query
      description: The most entries on a page.
      schema: {type: integer, minimum: 1, maximum: 1000, default: 25}
    startingAt:
      name: startingAt
      in: query
      description: Go on from this `published` time, inclusive. It needs a zone, and cannot stand beside `marker`.
      schema: {type: string, format: date-time}
    search:
      name: search
      in: query
      description: >-
        Keep the entries whose categories match `(cat=TERM)`, `(AND(…)(…))`, `(OR(…)(…))` or `(NOT(…))`, with at most 50
        terms and 10 levels. `+a+b` means a or b. Letter case counts only in the value of `tid:`.
      schema: {type: string}
      example: (AND(cat=type:cloudidentity.user.user.update)(cat=updatedAttributes:PASSWORD))
    wait:
      name: wait
      in: query
      description: >-
        For how many seconds to hold a read that would be empty, until an entry matches. It applies to the newest page,
        to `marker=last` and going forward.
      schema: {type: integer, minimum: 0, maximum: 60, default: 0}
    client:
      name: client
      in: query
      description: >-
        `eventsource` suits a stream to EventSource libraries: its opening frame has data, and what would be a 429 or a
        503 is a 200 stream that holds a `retry:` and a comment with the reason, and ends. Other values are ignored.
      schema: {type: string}
      example: eventsource
    lastEventId:
      name: Last-Event-ID
      in: header
      description: A stream starts after this `id` of an earlier frame, whatever `marker` and `startingAt` say.
      schema: {type: string}
    ifNoneMatch:
      name: If-None-Match
      in: header
      description: One `ETag`, a list of them, or `*`.
      schema: {type: string}

  headers:
    X-Request-Id:
      required: true
      description: The log has the same id.
      schema: {type: string, pattern: "^[A-Za-z0-9_.:-]{1,64}$"}
    Cache-Control:
      required: true
      description: No cache may reuse an answer without asking again.
      schema: {type: string, pattern: "no-cache|no-store"}
    Vary:
      required: true
      schema: {type: string}
    ETag:
      description: Differs by format, and is the same on every pod. A stream has none.
      schema: {type: string, pattern: '^W/".+"$'}
    Link:
      description: The page's `next` and `previous` links, if it has any and they fit in 3,000 bytes.
      schema: {type: string, pattern: '^<[^>]+>; rel="(next|previous)"(, <[^>]+>; rel="previous")?$'}
    Content-Encoding:
      description: Present if `Accept-Encoding` allows it. A stream is never compressed.
      schema: {type: string, const: gzip}
    X-Accel-Buffering:
      description: On a stream, to keep nginx from holding it back.
      schema: {type: string, const: "no"}
    Location:
      required: true
      description: The entry's URL in the whole feed.
      schema: {type: string, format: uri}
    RateLimit-Limit:
      description: The size of the caller's bucket. The three RateLimit headers come on every counted answer and on 429.
      schema: {type: integer, minimum: 1}
    RateLimit-Remaining:
      description: What is left in the bucket after this request.
      schema: {type: integer, minimum: 0}
    RateLimit-Reset:
      description: Seconds until the bucket is full.
      schema: {type: integer, minimum: 0}
    Retry-After:
      required: true
      description: Seconds to wait.
      schema: {type: integer, minimum: 1}
    WWW-Authenticate:
      required: true
      description: '`Bearer`, with `error="invalid_token"` for a bad token. With Keystone v2.0, a second one offers `Basic`.'
      schema: {type: string}
    Allow:
      required: true
      schema: {type: string, enum: ["GET, HEAD", "GET, HEAD, POST", POST]}
    Content-Security-Policy:
      required: true
      schema: {type: string}
    X-Content-Type-Options:
      required: true
      schema: {type: string, const: nosniff}
    Referrer-Policy:
      required: true
      schema: {type: string, const: no-referrer}

  responses:
    Page:
      description: A page, or with an `Accept` of `text/event-stream` a stream.
      headers:
        X-Request-Id: {$ref: "#/components/headers/X-Request-Id"}
        Cache-Control: {$ref: "#/components/headers/Cache-Control"}
        Vary: {$ref: "#/components/headers/Vary"}
        ETag: {$ref: "#/components/headers/ETag"}
        Link: {$ref: "#/components/headers/Link"}
        Content-Encoding: {$ref: "#/components/headers/Content-Encoding"}
        X-Accel-Buffering: {$ref: "#/components/headers/X-Accel-Buffering"}
        RateLimit-Limit: {$ref: "#/components/headers/RateLimit-Limit"}
        RateLimit-Remaining: {$ref: "#/components/headers/RateLimit-Remaining"}
        RateLimit-Reset: {$ref: "#/components/headers/RateLimit-Reset"}
      content:
        application/atom+xml: {schema: {$ref: "#/components/schemas/PageXml"}}
        application/xml: {schema: {$ref: "#/components/schemas/PageXml"}}
        text/xml: {schema: {$ref: "#/components/schemas/PageXml"}}
        application/vnd.rackspace.atom+json: {schema: {$ref: "#/components/schemas/Page"}}
        application/json: {schema: {$ref: "#/components/schemas/Page"}}
        text/event-stream: {schema: {$ref: "#/components/schemas/Stream"}}
    Entry:
      description: The entry.
      headers:
        X-Request-Id: {$ref: "#/components/headers/X-Request-Id"}
        Cache-Control: {$ref: "#/components/headers/Cache-Control"}
        Vary: {$ref: "#/components/headers/Vary"}
        ETag: {$ref: "#/components/headers/ETag"}
        Content-Encoding: {$ref: "#/components/headers/Content-Encoding"}
        RateLimit-Limit: {$ref: "#/components/headers/RateLimit-Limit"}
        RateLimit-Remaining: {$ref: "#/components/headers/RateLimit-Remaining"}
        RateLimit-Reset: {$ref: "#/components/headers/RateLimit-Reset"}
      content:
        application/atom+xml: {schema: {$ref: "#/components/schemas/EntryDocumentXml"}}
        application/xml: {schema: {$ref: "#/components/schemas/EntryDocumentXml"}}
        text/xml: {schema: {$ref: "#/components/schemas/EntryDocumentXml"}}
        application/vnd.rackspace.atom+json: {schema: {$ref: "#/components/schemas/EntryDocument"}}
        application/json: {schema: {$ref: "#/components/schemas/EntryDocument"}}
    Stored:
      description: The entry is committed and durable. Unless `Accept` says otherwise, it comes back in the request's format.
      headers:
        X-Request-Id: {$ref: "#/components/headers/X-Request-Id"}
        Location: {$ref: "#/components/headers/Location"}
        RateLimit-Limit: {$ref: "#/components/headers/RateLimit-Limit"}
        RateLimit-Remaining: {$ref: "#/components/headers/RateLimit-Remaining"}
        RateLimit-Reset: {$ref: "#/components/headers/RateLimit-Reset"}
      content:
        application/atom+xml: {schema: {$ref: "#/components/schemas/EntryDocumentXml"}}
        application/xml: {schema: {$ref: "#/components/schemas/EntryDocumentXml"}}
        text/xml: {schema: {$ref: "#/components/schemas/EntryDocumentXml"}}
        application/vnd.rackspace.atom+json: {schema: {$ref: "#/components/schemas/EntryDocument"}}
        application/json: {schema: {$ref: "#/components/schemas/EntryDocument"}}
    BatchResults:
      description: The batch is committed and durable. The answer is always JSON.
      headers:
        X-Request-Id: {$ref: "#/components/headers/X-Request-Id"}
        RateLimit-Limit: {$ref: "#/components/headers/RateLimit-Limit"}
        RateLimit-Remaining: {$ref: "#/components/headers/RateLimit-Remaining"}
        RateLimit-Reset: {$ref: "#/components/headers/RateLimit-Reset"}
      content:
        application/vnd.rackspace.atom+json: {schema: {$ref: "#/components/schemas/BatchResults"}}
        application/json: {schema: {$ref: "#/components/schemas/BatchResults"}}
    Catalog:
      description: An AtomPub service document that links the feed.
      headers:
        X-Request-Id: {$ref: "#/components/headers/X-Request-Id"}
        Cache-Control: {$ref: "#/components/headers/Cache-Control"}
        Vary: {$ref: "#/components/headers/Vary"}
        RateLimit-Limit: {$ref: "#/components/headers/RateLimit-Limit"}
        RateLimit-Remaining: {$ref: "#/components/headers/RateLimit-Remaining"}
        RateLimit-Reset: {$ref: "#/components/headers/RateLimit-Reset"}
      content:
        application/atomsvc+xml: {schema: {$ref: "#/components/schemas/CatalogXml"}}
        application/vnd.rackspace.atom+json: {schema: {$ref: "#/components/schemas/Catalog"}}
        application/json: {schema: {$ref: "#/components/schemas/Catalog"}}
    Introspection:
      description: The token is active if the check would answer 200, and inactive if the check would answer 401.
      headers:
        X-Request-Id: {$ref: "#/components/headers/X-Request-Id"}
        Cache-Control: {$ref: "#/components/headers/Cache-Control"}
      content:
        application/json: {schema: {$ref: "#/components/schemas/Introspection"}}
    Explanation:
      description: The check's verdict, with its causes.
      headers:
        X-Request-Id: {$ref: "#/components/headers/X-Request-Id"}
        Cache-Control: {$ref: "#/components/headers/Cache-Control"}
        RateLimit-Limit: {$ref: "#/components/headers/RateLimit-Limit"}
        RateLimit-Remaining: {$ref: "#/components/headers/RateLimit-Remaining"}
        RateLimit-Reset: {$ref: "#/components/headers/RateLimit-Reset"}
      content:
        application/json: {schema: {$ref: "#/components/schemas/Explanation"}}
    LoggedOut:
      description: The revocations are stored, by this request or an earlier one, and are in force on the pod that answers.
      headers:
        X-Request-Id: {$ref: "#/components/headers/X-Request-Id"}
        Cache-Control: {$ref: "#/components/headers/Cache-Control"}
    Description:
      description: This document.
      headers:
        X-Request-Id: {$ref: "#/components/headers/X-Request-Id"}
        Cache-Control: {$ref: "#/components/headers/Cache-Control"}
        Content-Security-Policy: {$ref: "#/components/headers/Content-Security-Policy"}
        X-Content-Type-Options: {$ref: "#/components/headers/X-Content-Type-Options"}
        Referrer-Policy: {$ref: "#/components/headers/Referrer-Policy"}
      content:
        application/yaml: {schema: {type: string}}
    BrowserFile:
      description: The page, or one of its files.
      headers:
        X-Request-Id: {$ref: "#/components/headers/X-Request-Id"}
        Cache-Control: {$ref: "#/components/headers/Cache-Control"}
        Content-Security-Policy: {$ref: "#/components/headers/Content-Security-Policy"}
        X-Content-Type-Options: {$ref: "#/components/headers/X-Content-Type-Options"}
        Referrer-Policy: {$ref: "#/components/headers/Referrer-Policy"}
      content:
        text/html: {schema: {type: string}}
        text/css: {schema: {type: string}}
        text/javascript: {schema: {type: string}}
        image/svg+xml: {schema: {type: string}}
    NotModified:
      description: "`If-None-Match` names the current `ETag`."
      headers:
        X-Request-Id: {$ref: "#/components/headers/X-Request-Id"}
        Cache-Control: {$ref: "#/components/headers/Cache-Control"}
        Vary: {$ref: "#/components/headers/Vary"}
        ETag: {$ref: "#/components/headers/ETag"}
        Link: {$ref: "#/components/headers/Link"}
        RateLimit-Limit: {$ref: "#/components/headers/RateLimit-Limit"}
        RateLimit-Remaining: {$ref: "#/components/headers/RateLimit-Remaining"}
        RateLimit-Reset: {$ref: "#/components/headers/RateLimit-Reset"}
    BadRequest:
      description: The request is malformed, or a parameter or an entry is invalid. The message names the field and what is allowed.
      headers:
        X-Request-Id: {$ref: "#/components/headers/X-Request-Id"}
        Cache-Control: {$ref: "#/components/headers/Cache-Control"}
        RateLimit-Limit: {$ref: "#/components/headers/RateLimit-Limit"}
        RateLimit-Remaining: {$ref: "#/components/headers/RateLimit-Remaining"}
        RateLimit-Reset: {$ref: "#/components/headers/RateLimit-Reset"}
      content:
        application/atom+xml: {schema: {$ref: "#/components/schemas/ErrorXml"}}
        application/xml: {schema: {$ref: "#/components/schemas/ErrorXml"}}
        text/xml: {schema: {$ref: "#/components/schemas/ErrorXml"}}
        application/vnd.rackspace.atom+json: {schema: {$ref: "#/components/schemas/Error"}}
        application/json: {schema: {$ref: "#/components/schemas/Error"}}
    BadForm:
      description: >-
        The body is not a form, its token is missing or given twice, or a logout token is bad. These errors are in
        OAuth's format. A request that is not valid HTTP gets the gateway's usual error.
      headers:
        X-Request-Id: {$ref: "#/components/headers/X-Request-Id"}
        Cache-Control: {$ref: "#/components/headers/Cache-Control"}
        RateLimit-Limit: {$ref: "#/components/headers/RateLimit-Limit"}
        RateLimit-Remaining: {$ref: "#/components/headers/RateLimit-Remaining"}
        RateLimit-Reset: {$ref: "#/components/headers/RateLimit-Reset"}
      content:
        application/json:
          schema:
            oneOf:
              - {$ref: "#/components/schemas/InvalidRequest"}
              - {$ref: "#/components/schemas/Error"}
        application/vnd.rackspace.atom+json: {schema: {$ref: "#/components/schemas/Error"}}
        application/atom+xml: {schema: {$ref: "#/components/schemas/ErrorXml"}}
        application/xml: {schema: {$ref: "#/components/schemas/ErrorXml"}}
        text/xml: {schema: {$ref: "#/components/schemas/ErrorXml"}}
    InvalidClient:
      description: The caller is unknown, or lacks an introspector's role. This answer comes before a 400 or a 404.
      headers:
        X-Request-Id: {$ref: "#/components/headers/X-Request-Id"}
        Cache-Control: {$ref: "#/components/headers/Cache-Control"}
        WWW-Authenticate:
          required: true
          description: "`Bearer` if the caller used that scheme, and otherwise `Basic`."
          schema: {type: string, pattern: "^(Basic|Bearer)"}
      content:
        application/json: {schema: {$ref: "#/components/schemas/InvalidClient"}}
    Unauthorized:
      description: The token is missing or invalid, lacks the role, or is another tenant's. There is no 403.
      headers:
        X-Request-Id: {$ref: "#/components/headers/X-Request-Id"}
        Cache-Control: {$ref: "#/components/headers/Cache-Control"}
        WWW-Authenticate: {$ref: "#/components/headers/WWW-Authenticate"}
      content:
        application/atom+xml: {schema: {$ref: "#/components/schemas/ErrorXml"}}
        application/xml: {schema: {$ref: "#/components/schemas/ErrorXml"}}
        text/xml: {schema: {$ref: "#/components/schemas/ErrorXml"}}
        application/vnd.rackspace.atom+json: {schema: {$ref: "#/components/schemas/Error"}}
        application/json: {schema: {$ref: "#/components/schemas/Error"}}
    NotFound:
      description: The entry, marker, check, source or file is not there. If a marker has expired, go on from `marker=last`.
      headers:
        X-Request-Id: {$ref: "#/components/headers/X-Request-Id"}
        Cache-Control: {$ref: "#/components/headers/Cache-Control"}
        RateLimit-Limit: {$ref: "#/components/headers/RateLimit-Limit"}
        RateLimit-Remaining: {$ref: "#/components/headers/RateLimit-Remaining"}
        RateLimit-Reset: {$ref: "#/components/headers/RateLimit-Reset"}
      content:
        application/atom+xml: {schema: {$ref: "#/components/schemas/ErrorXml"}}
        application/xml: {schema: {$ref: "#/components/schemas/ErrorXml"}}
        text/xml: {schema: {$ref: "#/components/schemas/ErrorXml"}}
        application/vnd.rackspace.atom+json: {schema: {$ref: "#/components/schemas/Error"}}
        application/json: {schema: {$ref: "#/components/schemas/Error"}}
    MethodNotAllowed:
      description: The path was asked with a method that it does not have.
      headers:
        X-Request-Id: {$ref: "#/components/headers/X-Request-Id"}
        Cache-Control: {$ref: "#/components/headers/Cache-Control"}
        Allow: {$ref: "#/components/headers/Allow"}
      content:
        application/atom+xml: {schema: {$ref: "#/components/schemas/ErrorXml"}}
        application/xml: {schema: {$ref: "#/components/schemas/ErrorXml"}}
        text/xml: {schema: {$ref: "#/components/schemas/ErrorXml"}}
        application/vnd.rackspace.atom+json: {schema: {$ref: "#/components/schemas/Error"}}
        application/json: {schema: {$ref: "#/components/schemas/Error"}}
    AdminMethodNotAllowed:
      description: The admin port takes only GET and HEAD.
      headers:
        Allow: {required: true, schema: {type: string}}
    NotAcceptable:
      description: Nothing that `Accept` names is served here.
      headers:
        X-Request-Id: {$ref: "#/components/headers/X-Request-Id"}
        Cache-Control: {$ref: "#/components/headers/Cache-Control"}
        RateLimit-Limit: {$ref: "#/components/headers/RateLimit-Limit"}
        RateLimit-Remaining: {$ref: "#/components/headers/RateLimit-Remaining"}
        RateLimit-Reset: {$ref: "#/components/headers/RateLimit-Reset"}
      content:
        application/atom+xml: {schema: {$ref: "#/components/schemas/ErrorXml"}}
        application/xml: {schema: {$ref: "#/components/schemas/ErrorXml"}}
        text/xml: {schema: {$ref: "#/components/schemas/ErrorXml"}}
        application/vnd.rackspace.atom+json: {schema: {$ref: "#/components/schemas/Error"}}
        application/json: {schema: {$ref: "#/components/schemas/Error"}}
    BodyTimeout:
      description: The body did not arrive within `http.bodyTimeout`.
      headers:
        X-Request-Id: {$ref: "#/components/headers/X-Request-Id"}
        Cache-Control: {$ref: "#/components/headers/Cache-Control"}
        RateLimit-Limit: {$ref: "#/components/headers/RateLimit-Limit"}
        RateLimit-Remaining: {$ref: "#/components/headers/RateLimit-Remaining"}
        RateLimit-Reset: {$ref: "#/components/headers/RateLimit-Reset"}
      content:
        application/atom+xml: {schema: {$ref: "#/components/schemas/ErrorXml"}}
        application/xml: {schema: {$ref: "#/components/schemas/ErrorXml"}}
        text/xml: {schema: {$ref: "#/components/schemas/ErrorXml"}}
        application/vnd.rackspace.atom+json: {schema: {$ref: "#/components/schemas/Error"}}
        application/json: {schema: {$ref: "#/components/schemas/Error"}}
    Duplicate:
      description: An entry with this id is stored already, and stays as it is. After a retry, this is success.
      headers:
        X-Request-Id: {$ref: "#/components/headers/X-Request-Id"}
        Cache-Control: {$ref: "#/components/headers/Cache-Control"}
        Location: {$ref: "#/components/headers/Location"}
        RateLimit-Limit: {$ref: "#/components/headers/RateLimit-Limit"}
        RateLimit-Remaining: {$ref: "#/components/headers/RateLimit-Remaining"}
        RateLimit-Reset: {$ref: "#/components/headers/RateLimit-Reset"}
      content:
        application/atom+xml: {schema: {$ref: "#/components/schemas/ErrorXml"}}
        application/xml: {schema: {$ref: "#/components/schemas/ErrorXml"}}
        text/xml: {schema: {$ref: "#/components/schemas/ErrorXml"}}
        application/vnd.rackspace.atom+json: {schema: {$ref: "#/components/schemas/Error"}}
        application/json: {schema: {$ref: "#/components/schemas/Error"}}
    TooLarge:
      description: An entry or a form is over 64 KiB, or a batch is over 8 MiB, 1000 entries or the publisher's burst.
      headers:
        X-Request-Id: {$ref: "#/components/headers/X-Request-Id"}
        Cache-Control: {$ref: "#/components/headers/Cache-Control"}
        RateLimit-Limit: {$ref: "#/components/headers/RateLimit-Limit"}
        RateLimit-Remaining: {$ref: "#/components/headers/RateLimit-Remaining"}
        RateLimit-Reset: {$ref: "#/components/headers/RateLimit-Reset"}
      content:
        application/atom+xml: {schema: {$ref: "#/components/schemas/ErrorXml"}}
        application/xml: {schema: {$ref: "#/components/schemas/ErrorXml"}}
        text/xml: {schema: {$ref: "#/components/schemas/ErrorXml"}}
        application/vnd.rackspace.atom+json: {schema: {$ref: "#/components/schemas/Error"}}
        application/json: {schema: {$ref: "#/components/schemas/Error"}}
    UrlTooLong:
      description: The request line is over `http.maxUrlSize`.
      headers:
        X-Request-Id: {$ref: "#/components/headers/X-Request-Id"}
        Cache-Control: {$ref: "#/components/headers/Cache-Control"}
      content:
        application/atom+xml: {schema: {$ref: "#/components/schemas/ErrorXml"}}
        application/xml: {schema: {$ref: "#/components/schemas/ErrorXml"}}
        text/xml: {schema: {$ref: "#/components/schemas/ErrorXml"}}
        application/vnd.rackspace.atom+json: {schema: {$ref: "#/components/schemas/Error"}}
        application/json: {schema: {$ref: "#/components/schemas/Error"}}
    UnsupportedType:
      description: The body has another `Content-Type`, or is compressed.
      headers:
        X-Request-Id: {$ref: "#/components/headers/X-Request-Id"}
        Cache-Control: {$ref: "#/components/headers/Cache-Control"}
        RateLimit-Limit: {$ref: "#/components/headers/RateLimit-Limit"}
        RateLimit-Remaining: {$ref: "#/components/headers/RateLimit-Remaining"}
        RateLimit-Reset: {$ref: "#/components/headers/RateLimit-Reset"}
      content:
        application/atom+xml: {schema: {$ref: "#/components/schemas/ErrorXml"}}
        application/xml: {schema: {$ref: "#/components/schemas/ErrorXml"}}
        text/xml: {schema: {$ref: "#/components/schemas/ErrorXml"}}
        application/vnd.rackspace.atom+json: {schema: {$ref: "#/components/schemas/Error"}}
        application/json: {schema: {$ref: "#/components/schemas/Error"}}
    TooManyRequests:
      description: A rate limit is used up, or the caller has too many waiting readers.
      headers:
        X-Request-Id: {$ref: "#/components/headers/X-Request-Id"}
        Cache-Control: {$ref: "#/components/headers/Cache-Control"}
        Retry-After: {$ref: "#/components/headers/Retry-After"}
        RateLimit-Limit: {$ref: "#/components/headers/RateLimit-Limit"}
        RateLimit-Remaining: {$ref: "#/components/headers/RateLimit-Remaining"}
        RateLimit-Reset: {$ref: "#/components/headers/RateLimit-Reset"}
      content:
        application/atom+xml: {schema: {$ref: "#/components/schemas/ErrorXml"}}
        application/xml: {schema: {$ref: "#/components/schemas/ErrorXml"}}
        text/xml: {schema: {$ref: "#/components/schemas/ErrorXml"}}
        application/vnd.rackspace.atom+json: {schema: {$ref: "#/components/schemas/Error"}}
        application/json: {schema: {$ref: "#/components/schemas/Error"}}
    HeadersTooLarge:
      description: The headers are over `http.maxHeaderSize`.
      headers:
        X-Request-Id: {$ref: "#/components/headers/X-Request-Id"}
        Cache-Control: {$ref: "#/components/headers/Cache-Control"}
      content:
        application/atom+xml: {schema: {$ref: "#/components/schemas/ErrorXml"}}
        application/xml: {schema: {$ref: "#/components/schemas/ErrorXml"}}
        text/xml: {schema: {$ref: "#/components/schemas/ErrorXml"}}
        application/vnd.rackspace.atom+json: {schema: {$ref: "#/components/schemas/Error"}}
        application/json: {schema: {$ref: "#/components/schemas/Error"}}
    Failed:
      description: The gateway failed. The message has the request id.
      headers:
        X-Request-Id: {$ref: "#/components/headers/X-Request-Id"}
        Cache-Control: {$ref: "#/components/headers/Cache-Control"}
        RateLimit-Limit: {$ref: "#/components/headers/RateLimit-Limit"}
        RateLimit-Remaining: {$ref: "#/components/headers/RateLimit-Remaining"}
        RateLimit-Reset: {$ref: "#/components/headers/RateLimit-Reset"}
      content:
        application/atom+xml: {schema: {$ref: "#/components/schemas/ErrorXml"}}
        application/xml: {schema: {$ref: "#/components/schemas/ErrorXml"}}
        text/xml: {schema: {$ref: "#/components/schemas/ErrorXml"}}
        application/vnd.rackspace.atom+json: {schema: {$ref: "#/components/schemas/Error"}}
        application/json: {schema: {$ref: "#/components/schemas/Error"}}
    Unavailable:
      description: The database, Keystone or an issuer does not answer, or the pod is overloaded or stopping.
      headers:
        X-Request-Id: {$ref: "#/components/headers/X-Request-Id"}
        Cache-Control: {$ref: "#/components/headers/Cache-Control"}
        Retry-After: {$ref: "#/components/headers/Retry-After"}
        RateLimit-Limit: {$ref: "#/components/headers/RateLimit-Limit"}
        RateLimit-Remaining: {$ref: "#/components/headers/RateLimit-Remaining"}
        RateLimit-Reset: {$ref: "#/components/headers/RateLimit-Reset"}
      content:
        application/atom+xml: {schema: {$ref: "#/components/schemas/ErrorXml"}}
        application/xml: {schema: {$ref: "#/components/schemas/ErrorXml"}}
        text/xml: {schema: {$ref: "#/components/schemas/ErrorXml"}}
        application/vnd.rackspace.atom+json: {schema: {$ref: "#/components/schemas/Error"}}
        application/json: {schema: {$ref: "#/components/schemas/Error"}}

  schemas:
    Page:
      type: object
      required: [feed]
      additionalProperties: false
      properties:
        feed:
          type: object
          required: ["@type", id, title, author, updated, link]
          additionalProperties: false
          properties:
            "@type": {$ref: "#/components/schemas/AtomNamespace"}
            id: {type: string, format: uri, description: The same on every pod and after a restart.}
            title: {$ref: "#/components/schemas/Text"}
            author: {$ref: "#/components/schemas/Person"}
            updated: {$ref: "#/components/schemas/Stamp"}
            link:
              type: array
              minItems: 2
              description: >-
                `current` and `self` are on every page, and `last` on the newest. `previous` leads to newer entries and
                is missing on an empty page. `next` leads to older ones, if there are any.
              items:
                type: object
                required: [href, rel]
                additionalProperties: false
                properties:
                  href: {type: string, format: uri}
                  rel: {type: string, enum: [current, self, next, previous, last]}
            entry:
              type: array
              description: Newest first. An empty page has no such member.
              minItems: 1
              maxItems: 1000
              items: {$ref: "#/components/schemas/Entry"}
    PageXml:
      type: string
      contentMediaType: application/xml
      contentSchema: {$ref: "#/components/schemas/Page"}
    Stream:
      type: string
      description: >-
        Server-Sent Events, oldest first. A frame's `id` is an entry's id, and its `data` is an `EntryDocument` on one
        line. A stream that starts now opens with a frame that has only an `id`, to reconnect with; with
        `client=eventsource` it is the event `position`, with the data `{}`. A comment comes at least every 15 seconds.
    EntryDocument:
      type: object
      required: [entry]
      additionalProperties: false
      properties:
        entry:
          allOf: [{$ref: "#/components/schemas/Entry"}]
          type: object
          required: ["@type"]
    EntryDocumentXml:
      type: string
      contentMediaType: application/xml
      contentSchema: {$ref: "#/components/schemas/EntryDocument"}
    Submission:
      description: >-
        The plain spelling of what is published. Looser ones give the same entry: any letter case in UUIDs, enumerated
        values and booleans, spaces around values, a list as an array, a version as a number, a boolean as a string, and
        `null` or an empty string for an absent value.
      oneOf:
        - title: One entry
          type: object
          required: [entry]
          properties:
            entry: {$ref: "#/components/schemas/NewEntry"}
        - title: A batch
          type: object
          required: [feed]
          properties:
            feed:
              type: object
              properties:
                entry:
                  type: array
                  maxItems: 1000
                  items: {$ref: "#/components/schemas/NewEntry"}
    SubmissionXml:
      type: string
      contentMediaType: application/xml
      contentSchema: {$ref: "#/components/schemas/Submission"}
    BatchResults:
      type: object
      required: [results]
      additionalProperties: false
      properties:
        results:
          type: array
          description: In the batch's order.
          items:
            type: object
            required: [id, status]
            additionalProperties: false
            properties:
              id: {$ref: "#/components/schemas/EntryId"}
              status: {type: integer, enum: [201, 409], description: "Stored now, or stored before."}
              differs: {type: boolean, description: "With 409: the id is stored with another event."}
    Catalog:
      type: object
      required: [service]
      additionalProperties: false
      properties:
        service:
          type: object
          required: [workspace]
          properties:
            workspace:
              type: array
              minItems: 1
              items:
                type: object
                required: [title, collection]
                additionalProperties: false
                properties:
                  title: {type: string}
                  collection:
                    type: object
                    required: [href, title]
                    additionalProperties: false
                    properties:
                      href: {type: string, format: uri}
                      title: {type: string}
    CatalogXml:
      type: string
      contentMediaType: application/xml
      contentSchema: {$ref: "#/components/schemas/Catalog"}
    Error:
      type: object
      required: [error]
      additionalProperties: false
      properties:
        error:
          type: object
          required: ["@type", code, message]
          additionalProperties: false
          properties:
            "@type": {type: string, const: "http://abdera.apache.org"}
            code: {type: string, pattern: "^[45][0-9]{2}$", description: The HTTP status.}
            message: {type: string, minLength: 1, description: "What is wrong, and what to do."}
    ErrorXml:
      type: string
      contentMediaType: application/xml
      contentSchema: {$ref: "#/components/schemas/Error"}
    InvalidRequest:
      type: object
      required: [error, error_description]
      additionalProperties: false
      properties:
        error: {type: string, const: invalid_request}
        error_description: {type: string, minLength: 1}
    InvalidClient:
      type: object
      required: [error, error_description]
      additionalProperties: false
      properties:
        error: {type: string, const: invalid_client}
        error_description: {type: string, minLength: 1}

    IntrospectionForm:
      type: object
      description: Other fields, such as `token_type_hint`, are ignored.
      required: [token]
      properties:
        token: {type: string, minLength: 1, description: The token in question.}
        client_id: {type: string, description: The name of the caller's static token.}
        client_secret: {type: string, format: password, description: The value of the caller's static token.}
    ExplainForm:
      type: object
      required: [token]
      properties:
        token: {type: string, minLength: 1, description: The token in question.}
    LogoutForm:
      type: object
      required: [logout_token]
      properties:
        logout_token:
          type: string
          minLength: 1
          description: >-
            A JWT that the source's issuer has signed for one of the source's `clients`, at most 10 minutes ago. It has
            the back-channel logout event, `sub` or `sid`, and no `nonce`.
    Introspection:
      oneOf:
        - title: Active
          description: All the token's claims are members. A Keystone token has `sub`, `username`, `roles` and `tenants`.
          type: object
          required: [active, sub]
          properties:
            active: {type: boolean, const: true}
            sub: {description: The user's id.}
            client_id: {description: The claim `azp` stands in for a missing `client_id`.}
            username: {description: The claim `preferred_username` stands in for a missing `username`.}
            scope: {type: string, description: Separated by spaces. The claim `scp` stands in for a missing `scope`.}
        - title: Inactive
          type: object
          required: [active]
          additionalProperties: false
          properties:
            active: {type: boolean, const: false}
    Explanation:
      type: object
      required: [status, reason, names, revokedBy]
      additionalProperties: false
      properties:
        status: {type: integer, enum: [200, 401, 503], description: What the check would answer.}
        reason: {type: string, minLength: 1}
        names:
          description: >-
            The names by which the token can be revoked, and its roles. They are given for any token that a signature,
            its issuer or Keystone vouches for, even an expired one. For any other token the object is empty.
          oneOf:
            - {$ref: "#/components/schemas/TokenNames"}
            - {type: object, maxProperties: 0}
        revokedBy:
          type: array
          description: >-
            The ids of entries that revoke the token. The list is empty unless the feed is the cause of a refusal.
            Retention may have removed an entry whose revocation still applies.
          items: {$ref: "#/components/schemas/EntryId"}
        note:
          type: string
          description: Present only if `revokedBy` lacks entries, because their ids cannot be read from the database.
    TokenNames:
      type: object
      required: [user, session, client, tokenId, tenants, domain, issuer, roles]
      additionalProperties: false
      properties:
        user: {type: array, items: {type: string}}
        session: {type: array, items: {type: string}}
        client: {type: array, items: {type: string}}
        tokenId: {type: array, items: {type: string}}
        tenants: {type: array, items: {type: string}}
        domain: {type: array, items: {type: string}}
        issuer: {type: array, items: {type: string}}
        roles: {type: array, items: {type: string}}

    Entry:
      description: An entry as it is served.
      allOf: [{$ref: "#/components/schemas/NewEntry"}]
      type: object
      required: [id, category, title, link, updated, published]
      properties:
        id: {$ref: "#/components/schemas/EntryId"}
        updated: {$ref: "#/components/schemas/Stamp"}
        published: {$ref: "#/components/schemas/Stamp"}
    NewEntry:
      description: An entry as it is published. The gateway sets `id`, `updated`, `published` and the `self` link.
      type: object
      required: [content]
      additionalProperties: false
      properties:
        "@type": {$ref: "#/components/schemas/AtomNamespace"}
        id: {type: string}
        updated: {type: string}
        published: {type: string}
        title: {$ref: "#/components/schemas/Text"}
        summary:
          $ref: "#/components/schemas/Text"
          description: >-
            What happened, in words. Every entry from a source has a summary, such as "logged out", and `feedgate revoke`
            puts its `--reason` here.
        author:
          oneOf:
            - {$ref: "#/components/schemas/Person"}
            - {type: array, maxItems: 100, items: {$ref: "#/components/schemas/Person"}}
        category:
          type: array
          description: >-
            At most 100, beside those that the event implies. `tid:` shows the entry to a tenant, and
            `cloudfeeds:private` hides it from all tenants. An entry from a source has `source:{name}`. If that entry is
            about a session or a token whose user is known, it also has `user:{id}`.
          items:
            type: object
            required: [term]
            additionalProperties: false
            properties:
              term: {type: string, minLength: 1}
              scheme: {$ref: "#/components/schemas/Uri"}
              label: {$ref: "#/components/schemas/Name"}
        link:
          type: array
          description: At most 20, beside `self`.
          items:
            type: object
            required: [href]
            additionalProperties: false
            properties:
              href: {type: string, minLength: 1}
              rel: {$ref: "#/components/schemas/Uri"}
              type: {$ref: "#/components/schemas/Name"}
              hreflang: {$ref: "#/components/schemas/Name"}
              title: {$ref: "#/components/schemas/Name"}
              length: {$ref: "#/components/schemas/Name"}
        content:
          type: object
          required: [event]
          additionalProperties: false
          properties:
            event: {$ref: "#/components/schemas/Event"}
    Event:
      type: object
      required: ["@type", id, version, type, resourceId, eventTime, product]
      additionalProperties: false
      properties:
        "@type": {type: string, const: "http://docs.rackspace.com/core/event"}
        id: {type: string, format: uuid}
        version: {$ref: "#/components/schemas/Name"}
        type: {$ref: "#/components/schemas/Name"}
        resourceId: {type: string, minLength: 1, maxLength: 8192, description: "At most 255 characters, unless it is a token."}
        eventTime: {type: string, format: date-time, description: At most 10 minutes ahead. Served in UTC.}
        tenantId: {$ref: "#/components/schemas/Name"}
        resourceName: {$ref: "#/components/schemas/Name"}
        resourceURI: {$ref: "#/components/schemas/Uri"}
        referenceId: {$ref: "#/components/schemas/Name"}
        rootAction: {$ref: "#/components/schemas/Name"}
        clientUsername: {$ref: "#/components/schemas/Name"}
        agentUsername: {$ref: "#/components/schemas/Name"}
        parentTenantId: {$ref: "#/components/schemas/Name"}
        rackspaceAccountNumber: {$ref: "#/components/schemas/Name"}
        startTime: {type: string, format: date-time}
        endTime: {type: string, format: date-time}
        duration: {type: string, pattern: "^-?P", description: "ISO 8601, such as PT5M."}
        severity: {type: string, enum: [INFO, WARNING, CRITICAL]}
        environment: {$ref: "#/components/schemas/Name", default: PROD}
        region: {$ref: "#/components/schemas/Name", default: GLOBAL}
        dataCenter: {$ref: "#/components/schemas/Name", default: GLOBAL}
        product: {type: object}
      oneOf:
        - {$ref: "#/components/schemas/TokenInvalidationV1"}
        - {$ref: "#/components/schemas/UserTrrV1"}
        - {$ref: "#/components/schemas/UserV1"}
        - {$ref: "#/components/schemas/UserV2"}
        - {$ref: "#/components/schemas/IdpV1"}
        - {$ref: "#/components/schemas/RcnV1"}
        - {$ref: "#/components/schemas/RevocationV1"}
        - {$ref: "#/components/schemas/OperatorDefined"}

    TokenInvalidationV1:
      title: Token invalidation, version 1
      description: The token in `resourceId` must no longer be accepted.
      type: object
      properties:
        type: {type: string, enum: [DELETE]}
        product:
          type: object
          required: ["@type", serviceCode, version, resourceType]
          additionalProperties: false
          properties:
            "@type": {type: string, const: "http://docs.rackspace.com/event/identity/token"}
            serviceCode: {type: string, const: CloudIdentity}
            version: {type: string, const: "1"}
            resourceType: {type: string, const: TOKEN}
            tenants: {$ref: "#/components/schemas/List"}
    UserTrrV1:
      title: Token revocation record, version 1
      description: >-
        Revokes the tokens of the user in `resourceId` that are older than `tokenCreationDate`. With
        `tokenAuthenticatedBy`, it revokes only those obtained by exactly one of these sets of methods.
      type: object
      properties:
        type: {type: string, enum: [DELETE]}
        product:
          type: object
          required: ["@type", serviceCode, version, resourceType, tokenCreationDate]
          additionalProperties: false
          properties:
            "@type": {type: string, const: "http://docs.rackspace.com/event/identity/trr/user"}
            serviceCode: {type: string, const: CloudIdentity}
            version: {type: string, const: "1"}
            resourceType: {type: string, const: TRR_USER}
            tokenCreationDate: {type: string, format: date-time}
            tenants: {$ref: "#/components/schemas/List"}
            tokenAuthenticatedBy:
              oneOf:
                - {$ref: "#/components/schemas/AuthenticationMethods"}
                - {type: array, maxItems: 10, items: {$ref: "#/components/schemas/AuthenticationMethods"}}
    UserV1:
      title: User, version 1
      description: The user in `resourceId` changed. `groups` and `roles` are those that they have now.
      type: object
      properties:
        type: {type: string, enum: [CREATE, UPDATE, SUSPEND, UNSUSPEND, DELETE]}
        product:
          type: object
          required: ["@type", serviceCode, version, resourceType, displayName]
          additionalProperties: false
          properties:
            "@type": {type: string, const: "http://docs.rackspace.com/event/identity/user"}
            serviceCode: {type: string, const: CloudIdentity}
            version: {type: string, const: "1"}
            resourceType: {type: string, const: USER}
            displayName: {$ref: "#/components/schemas/Name"}
            groups: {$ref: "#/components/schemas/List"}
            roles: {$ref: "#/components/schemas/List"}
            migrated: {type: boolean, default: false, description: Whether the user has moved to global authentication.}
            multiFactorEnabled: {type: boolean, default: false}
    UserV2:
      title: User, version 2
      description: Like version 1, but an `UPDATE` says in `updatedAttributes` what changed. No other event may have it.
      type: object
      properties:
        type: {type: string, enum: [CREATE, UPDATE, SUSPEND, UNSUSPEND, DELETE]}
        product:
          type: object
          required: ["@type", serviceCode, version, resourceType, displayName]
          additionalProperties: false
          properties:
            "@type": {type: string, const: "http://docs.rackspace.com/event/identity/user"}
            serviceCode: {type: string, const: CloudIdentity}
            version: {type: string, const: "2"}
            resourceType: {type: string, const: USER}
            displayName: {$ref: "#/components/schemas/Name"}
            groups: {$ref: "#/components/schemas/List"}
            roles: {$ref: "#/components/schemas/List"}
            migrated: {type: boolean, default: false, description: Whether the user has moved to global authentication.}
            multiFactorEnabled: {type: boolean, default: false}
            updatedAttributes:
              type: string
              pattern: "^((PASSWORD|ROLES|GROUPS|FIRSTNAME)( |$))+$"
      if: {properties: {type: {const: UPDATE}}}
      then: {properties: {product: {required: [updatedAttributes]}}}
      else: {properties: {product: {not: {required: [updatedAttributes]}}}}
    IdpV1:
      title: Identity provider, version 1
      description: The identity provider in `resourceId` changed.
      type: object
      properties:
        type: {type: string, enum: [CREATE, UPDATE, DELETE]}
        product:
          type: object
          required: ["@type", serviceCode, version, resourceType, issuer]
          additionalProperties: false
          properties:
            "@type": {type: string, const: "http://docs.rackspace.com/event/identity/idp"}
            serviceCode: {type: string, const: CloudIdentity}
            version: {type: string, const: "1"}
            resourceType: {type: string, const: IDP}
            issuer: {$ref: "#/components/schemas/Uri"}
    RcnV1:
      title: Customer number, version 1
      description: The accounts, domains or tenants under a customer number changed.
      type: object
      properties:
        type: {type: string, enum: [UPDATE]}
        product:
          type: object
          required: ["@type", serviceCode, version, resourceType]
          additionalProperties: false
          properties:
            "@type": {type: string, const: "http://docs.rackspace.com/event/identity/rcn"}
            serviceCode: {type: string, const: CloudIdentity}
            version: {type: string, const: "1"}
            resourceType: {type: string, const: RCN}
            accountEventId: {$ref: "#/components/schemas/Name"}
            accountEventUri: {$ref: "#/components/schemas/Uri"}
            accounts: {$ref: "#/components/schemas/List"}
            domains: {$ref: "#/components/schemas/List"}
            tenants: {$ref: "#/components/schemas/List"}
    RevocationV1:
      title: Revocation, version 1
      description: Revokes the tokens that were issued before `issuedBefore`, of whatever `by` says that `resourceId` names.
      type: object
      properties:
        type: {type: string, enum: [DELETE]}
        product:
          type: object
          required: ["@type", serviceCode, version, resourceType, by, issuedBefore]
          additionalProperties: false
          properties:
            "@type": {type: string, const: "urn:feedgate:identity:revocation"}
            serviceCode: {type: string, const: CloudIdentity}
            version: {type: string, const: "1"}
            resourceType: {type: string, const: TOKENS}
            by: {type: string, enum: [SESSION, USER, CLIENT, TENANT, DOMAIN, ISSUER]}
            issuedBefore: {type: string, format: date-time, description: At most 10 minutes ahead.}
            client: {$ref: "#/components/schemas/Name", description: Only the tokens issued to this client.}
            issuer: {$ref: "#/components/schemas/Uri", description: Only the tokens of this issuer.}
            tenants: {$ref: "#/components/schemas/List"}
    OperatorDefined:
      title: A type from `feed.messageTypes`
      description: Any namespace and version but those of the seven above.
      type: object
      properties:
        product:
          type: object
          required: ["@type", serviceCode, version, resourceType]
          not:
            anyOf:
              - properties:
                  "@type": {pattern: "^http://docs[.]rackspace[.]com/event/identity/(token|trr/user|user|idp|rcn)$"}
                  version: {const: "1"}
              - properties:
                  "@type": {const: "http://docs.rackspace.com/event/identity/user"}
                  version: {const: "2"}
              - properties:
                  "@type": {const: "urn:feedgate:identity:revocation"}
                  version: {const: "1"}

    AuthenticationMethods:
      type: object
      required: [values]
      additionalProperties: false
      properties:
        values: {type: string, pattern: "^((PASSWORD|APIKEY|PASSCODE|RSAKEY|FEDERATION|OTPPASSCODE|IMPERSONATION|FEDERATED)( |$))+$"}
    Text:
      oneOf:
        - type: string
        - type: object
          required: ["@text", type]
          additionalProperties: false
          properties:
            "@text": {type: string}
            type: {type: string, enum: [text, html]}
    Person:
      type: object
      required: [name]
      additionalProperties: false
      properties:
        name: {type: string, maxLength: 255}
        uri: {$ref: "#/components/schemas/Uri"}
        email: {$ref: "#/components/schemas/Name"}
    AtomNamespace: {type: string, const: "http://www.w3.org/2005/Atom"}
    EntryId: {type: string, pattern: "^urn:uuid:[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$"}
    Stamp:
      type: string
      description: A time that the gateway sets, in UTC with milliseconds.
      format: date-time
      pattern: "[.][0-9]{3}Z$"
    Name: {type: string, minLength: 1, maxLength: 255}
    Uri: {type: string, minLength: 1, maxLength: 2048}
    List: {type: string, minLength: 1, description: "At most 1000 different names, separated by spaces."}

  examples:
    TokenInvalidationV1:
      summary: A token is revoked
      value:
        entry:
          "@type": http://www.w3.org/2005/Atom
          content:
            event:
              "@type": http://docs.rackspace.com/core/event
              id: 0b6f6c0e-52c1-4f0b-9d53-7a1c2e4d8f01
              version: "1"
              type: DELETE
              resourceId: gAAAAABm-revoked
              eventTime: "2025-06-02T09:14:05Z"
              product:
                "@type": http://docs.rackspace.com/event/identity/token
                serviceCode: CloudIdentity
                version: "1"
                resourceType: TOKEN
                tenants: 123456 hybrid:4711
    UserTrrV1:
      summary: A user's password tokens are revoked
      value:
        entry:
          "@type": http://www.w3.org/2005/Atom
          content:
            event:
              "@type": http://docs.rackspace.com/core/event
              id: 0b6f6c0e-52c1-4f0b-9d53-7a1c2e4d8f02
              version: "1"
              type: DELETE
              resourceId: user-2041
              eventTime: "2025-06-02T09:14:05Z"
              product:
                "@type": http://docs.rackspace.com/event/identity/trr/user
                serviceCode: CloudIdentity
                version: "1"
                resourceType: TRR_USER
                tokenCreationDate: "2025-06-02T09:14:00Z"
                tenants: "123456"
                tokenAuthenticatedBy: [{values: PASSWORD}, {values: PASSWORD PASSCODE}]
    UserV1:
      summary: A user is suspended
      value:
        entry:
          "@type": http://www.w3.org/2005/Atom
          content:
            event:
              "@type": http://docs.rackspace.com/core/event
              id: 0b6f6c0e-52c1-4f0b-9d53-7a1c2e4d8f03
              version: "1"
              type: SUSPEND
              resourceId: user-2041
              eventTime: "2025-06-02T09:14:05Z"
              tenantId: "123456"
              product:
                "@type": http://docs.rackspace.com/event/identity/user
                serviceCode: CloudIdentity
                version: "1"
                resourceType: USER
                displayName: build-agent
                groups: automation
                roles: observer compute:admin
    UserV2:
      summary: A user's password and roles change
      value:
        entry:
          "@type": http://www.w3.org/2005/Atom
          content:
            event:
              "@type": http://docs.rackspace.com/core/event
              id: 0b6f6c0e-52c1-4f0b-9d53-7a1c2e4d8f04
              version: "1"
              type: UPDATE
              resourceId: user-2041
              eventTime: "2025-06-02T09:14:05Z"
              tenantId: "123456"
              product:
                "@type": http://docs.rackspace.com/event/identity/user
                serviceCode: CloudIdentity
                version: "2"
                resourceType: USER
                displayName: build-agent
                roles: observer
                multiFactorEnabled: true
                updatedAttributes: PASSWORD ROLES
    IdpV1:
      summary: An identity provider is added
      value:
        entry:
          "@type": http://www.w3.org/2005/Atom
          content:
            event:
              "@type": http://docs.rackspace.com/core/event
              id: 0b6f6c0e-52c1-4f0b-9d53-7a1c2e4d8f05
              version: "1"
              type: CREATE
              resourceId: idp-17
              eventTime: "2025-06-02T09:14:05Z"
              tenantId: "123456"
              product:
                "@type": http://docs.rackspace.com/event/identity/idp
                serviceCode: CloudIdentity
                version: "1"
                resourceType: IDP
                issuer: https://sso.example.com/saml
    RcnV1:
      summary: A domain moves to a customer number
      value:
        entry:
          "@type": http://www.w3.org/2005/Atom
          content:
            event:
              "@type": http://docs.rackspace.com/core/event
              id: 0b6f6c0e-52c1-4f0b-9d53-7a1c2e4d8f06
              version: "1"
              type: UPDATE
              resourceId: RCN-204-771-930
              eventTime: "2025-06-02T09:14:05Z"
              product:
                "@type": http://docs.rackspace.com/event/identity/rcn
                serviceCode: CloudIdentity
                version: "1"
                resourceType: RCN
                domains: "880214"
                tenants: "123456"
    RevocationV1:
      summary: A user logs out of one session
      value:
        entry:
          "@type": http://www.w3.org/2005/Atom
          content:
            event:
              "@type": http://docs.rackspace.com/core/event
              id: 0b6f6c0e-52c1-4f0b-9d53-7a1c2e4d8f09
              version: "1"
              type: DELETE
              resourceId: session-5d1f0e7c
              eventTime: "2025-06-02T09:14:05Z"
              product:
                "@type": urn:feedgate:identity:revocation
                serviceCode: CloudIdentity
                version: "1"
                resourceType: TOKENS
                by: SESSION
                issuedBefore: "2025-06-02T09:14:05Z"
                tenants: "123456"
    Batch:
      summary: A batch, here of one entry
      value:
        feed:
          entry:
            - content:
                event:
                  "@type": http://docs.rackspace.com/core/event
                  id: 0b6f6c0e-52c1-4f0b-9d53-7a1c2e4d8f07
                  version: "1"
                  type: DELETE
                  resourceId: gAAAAABm-signed-out
                  eventTime: "2025-06-02T09:14:05Z"
                  tenantId: "123456"
                  product:
                    "@type": http://docs.rackspace.com/event/identity/token
                    serviceCode: CloudIdentity
                    version: "1"
                    resourceType: TOKEN
    UserTrrV1Xml:
      summary: A user's API key tokens are revoked
      value: |
        <entry xmlns="http://www.w3.org/2005/Atom">
          <content type="application/xml">
            <event xmlns="http://docs.rackspace.com/core/event" id="0b6f6c0e-52c1-4f0b-9d53-7a1c2e4d8f08"
                version="1" type="DELETE" resourceId="user-2041" eventTime="2025-06-02T09:14:05Z">
              <product xmlns="http://docs.rackspace.com/event/identity/trr/user" serviceCode="CloudIdentity"
                  version="1" resourceType="TRR_USER" tokenCreationDate="2025-06-02T09:14:00Z" tenants="123456">
                <tokenAuthenticatedBy values="APIKEY"/>
              </product>
            </event>
          </content>
        </entry>
