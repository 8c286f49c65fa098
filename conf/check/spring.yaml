# A Spring Boot API that asks Feedgate's check "orders" about each token, with no proxy. Add this to application.yaml.
# Replace the address, the check's name, and client-id with the name of a static token that has the role
# cloudfeeds:introspector. INTROSPECTOR_TOKEN is that token. It has been run with Spring Boot 4.1.1 and
# Spring Security 7.1.1, which answer 401 while Feedgate is away.
#
# Take the caller's identity from Spring's Authentication. Nothing here removes a header such as X-User-Id that a
# client sends, so the API must not read one.
spring:
  security:
    oauth2:
      resourceserver:
        opaquetoken:  # This is right for JWTs too. Spring's "jwt" settings would never learn of a revocation.
          introspection-uri: http://feedgate:8080/identity/introspect/orders
          client-id: orders-api
          client-secret: ${INTROSPECTOR_TOKEN}
