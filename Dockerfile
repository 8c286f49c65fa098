FROM maven:3.9-eclipse-temurin-17-noble AS build
WORKDIR /build
# A Java runtime with only what the gateway uses, plus jcmd and the flight recorder.
RUN jlink --no-header-files --no-man-pages --compress=2 --output /opt/java --add-modules \
    java.base,java.logging,java.naming,java.sql,java.xml,jdk.charsets,jdk.crypto.ec,jdk.jcmd,jdk.jfr,jdk.management,jdk.naming.dns,jdk.net,jdk.unsupported
COPY .mvn .mvn
COPY pom.xml .
COPY src/main src/main
# The test scope leaves the embedded database's binaries out of the jar.
RUN --mount=type=cache,target=/root/.m2 mvn -B -ntp -DskipTests -Dpostgres.scope=test package

FROM ubuntu:noble
COPY --from=build /opt/java /opt/java
COPY --from=build /build/target/feedgate.jar /opt/feedgate.jar
ENV PATH=/opt/java/bin:/usr/bin:/bin
ENV LANG=C.UTF-8
ENV MALLOC_ARENA_MAX=2
ENV JDK_JAVA_OPTIONS="-Xmx256m -XX:+UseG1GC -XX:MaxGCPauseMillis=5 -XX:InlineSmallCode=500 -XX:+ExitOnOutOfMemoryError"
ENV FEEDGATE_HTTP_HOST=0.0.0.0
ENV FEEDGATE_ADMIN_HOST=0.0.0.0
ENV FEEDGATE_HTTP_WARM_UP=20s
USER 10001:10001
WORKDIR /tmp
EXPOSE 8080 9090
ENTRYPOINT ["java", "-jar", "/opt/feedgate.jar"]
CMD ["serve"]
