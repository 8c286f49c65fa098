package dev.feedgate.bench;

import static org.awaitility.Awaitility.await;

import dev.feedgate.support.Client;
import dev.feedgate.support.Program;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** nginx with the Nchan module, serving one channel at the path of the whole feed. Nchan keeps messages only in memory. */
record Nchan(Client client, Program program) implements AutoCloseable {
    private static final Path NGINX = Path.of("/usr/sbin/nginx");
    private static final Path MODULE = Path.of("/usr/lib/nginx/modules/ngx_nchan_module.so");

    /** Looks where Debian's {@code libnginx-mod-nchan} installs it. */
    static boolean isInstalled() {
        return Files.isExecutable(NGINX) && Files.isRegularFile(MODULE);
    }

    static Nchan start(Options options) {
        int port = freePort();
        Path configuration = Processes.write(options, "nchan.conf", """
                load_module %1$s;
                daemon off;
                pid nchan.pid;
                worker_processes %2$d;
                worker_rlimit_nofile %3$d;
                events { worker_connections %3$d; }
                http {
                  access_log off;
                  client_body_temp_path nchan-temp;
                  proxy_temp_path nchan-temp;
                  fastcgi_temp_path nchan-temp;
                  uwsgi_temp_path nchan-temp;
                  scgi_temp_path nchan-temp;
                  server {
                    listen 127.0.0.1:%4$d reuseport backlog=8192;
                    location = %5$s {
                      nchan_pubsub;
                      nchan_channel_id feed;
                      nchan_subscriber_first_message newest;
                      nchan_message_buffer_length 1000;
                    }
                  }
                }
                """.formatted(
                        MODULE, Runtime.getRuntime().availableProcessors(), options.readers + 1000, port, Client.FEED));
        Program nginx = Processes.start(
                options,
                "nchan",
                List.of(NGINX.toString(), "-p", options.output() + "/", "-e", "stderr", "-c", configuration.toString()),
                Map.of());
        Nchan nchan = new Nchan(new Client(port, port), nginx);
        try {
            await("nginx answers; see nchan.err")
                    .ignoreExceptions()
                    .until(() -> nchan.client().admin("/").status() > 0);
            return nchan;
        } catch (RuntimeException e) {
            nchan.close();
            throw e;
        }
    }

    private static int freePort() {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() {
        program.close();
    }
}
