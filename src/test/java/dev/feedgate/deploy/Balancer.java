package dev.feedgate.deploy;

import dev.feedgate.support.Client;
import dev.feedgate.support.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;

/** A real balancer on loopback, configured by its file in conf/, and a client of it. */
public final class Balancer extends Client implements AutoCloseable {
    public enum Kind {
        HAPROXY,
        NGINX
    }

    public record Backend(int port, int adminPort) {}

    private final Program program;

    private Balancer(Program program, int port) {
        super(port, 0);
        this.program = program;
    }

    /** @param compress whether the balancer is told to compress every type, streams too */
    public static Balancer start(Kind kind, boolean compress, List<Backend> pods, Path folder) throws IOException {
        int port = Tools.freePort();
        return new Balancer(
                switch (kind) {
                    case HAPROXY -> haproxy(port, compress, pods, folder);
                    case NGINX -> nginx(port, compress, pods, folder);
                },
                port);
    }

    /** Its access log. */
    String log() {
        return program.out();
    }

    @Override
    public void close() {
        program.close();
    }

    private static Program haproxy(int port, boolean compress, List<Backend> pods, Path folder) throws IOException {
        String servers = pods.stream()
                .map(pod -> "server pod-%1$d 127.0.0.1:%1$d port %2$d\n".formatted(pod.port(), pod.adminPort()))
                .collect(Collectors.joining());
        String config = Shipped.conf("haproxy.cfg")
                .with("maxconn 30000", "maxconn 300")
                .with(".*(resolvers containers|parse-resolv-conf).*\n", "")
                .with("bind :8080", "bind 127.0.0.1:" + port + (compress ? "\ncompression algo gzip" : ""))
                .with("( *server pod-.*\n)+", servers)
                .writeTo(folder.resolve("haproxy.cfg"));
        return Tools.serve(folder, port, "haproxy", "-db", "-f", config);
    }

    private static Program nginx(int port, boolean compress, List<Backend> pods, Path folder) throws IOException {
        String servers = pods.stream()
                .map(pod -> "server 127.0.0.1:%d fail_timeout=2s;\n".formatted(pod.port()))
                .collect(Collectors.joining());
        Shipped site = Shipped.conf("nginx.conf")
                .with("listen 8080", "listen 127.0.0.1:" + port)
                .with("/var/log/nginx/feedgate.log", "/dev/stdout")
                .with("( *server pod-.*\n)+", servers);
        return nginx(folder, port, compress ? "gzip on; gzip_types *; gzip_proxied any; gzip_min_length 0;" : "", site);
    }

    /** @param directives further ones for the http block */
    static Program nginx(Path folder, int port, String directives, Shipped site) throws IOException {
        Path config = Files.writeString(
                folder.resolve("nginx.conf"), """
                daemon off; master_process off; pid nginx.pid; error_log stderr;
                events {}
                http {
                    access_log off;
                    client_body_temp_path temp; proxy_temp_path temp; fastcgi_temp_path temp; uwsgi_temp_path temp; scgi_temp_path temp;
                    %s
                    include %s;
                }
                """.formatted(directives, site.writeTo(folder.resolve("site.conf"))));
        return Tools.serve(folder, port, "nginx", "-e", "stderr", "-p", folder.toString(), "-c", config.toString());
    }
}
