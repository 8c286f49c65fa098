package dev.feedgate.config;

import static dev.feedgate.config.LibpqParameters.bad;

import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What {@code database.url} says about encryption.
 *
 * @param mode libpq's {@code sslmode}
 * @param rootCert without one, the modes that verify use the JVM's roots
 * @param direct whether the handshake starts at once, without asking the server first
 * @param channelBinding whether a SCRAM login is bound to the connection if the server offers that
 */
public record DatabaseTls(
        String mode,
        @Nullable Path rootCert,
        @Nullable ClientCertificate client,
        List<String> protocols,
        boolean direct,
        boolean channelBinding) {
    private static final List<String> MODES =
            List.of("disable", "allow", "prefer", "require", "verify-ca", "verify-full");
    private static final List<String> PROTOCOLS = List.of("TLSv1.2", "TLSv1.3");

    public record ClientCertificate(Path certificate, Path key) {}

    static DatabaseTls of(String mode, @Nullable Path rootCert) {
        return new DatabaseTls(mode, rootCert, null, PROTOCOLS, false, true);
    }

    static DatabaseTls read(LibpqParameters url) {
        boolean systemRoots = url.text("sslrootcert", "").equals("system");
        String mode = url.choice("sslmode", systemRoots ? "verify-full" : "prefer", MODES.toArray(String[]::new));
        if (systemRoots && !mode.equals("verify-full")) {
            throw bad("has sslrootcert=system, which needs sslmode=verify-full");
        }
        boolean direct =
                url.choice("sslnegotiation", "postgres", "postgres", "direct").equals("direct");
        if (direct && MODES.indexOf(mode) < MODES.indexOf("require")) {
            throw bad("has sslnegotiation=direct, which needs sslmode=require or stronger");
        }
        url.choice("sslsni", "1", "1");
        url.choice("sslcompression", "0", "0");
        url.choice("gssencmode", "disable", "disable", "prefer");
        return new DatabaseTls(
                mode,
                systemRoots ? null : url.file("sslrootcert"),
                client(url),
                protocols(url),
                direct,
                channelBinding(url));
    }

    /** The driver checks the binding only inside SCRAM, and answers a server that asks for the plain password. */
    private static boolean channelBinding(LibpqParameters url) {
        if (url.text("channel_binding", "").equals("require")) {
            throw bad("has channel_binding=require, which the driver cannot enforce; write"
                    + " sslmode=verify-full&channel_binding=prefer, which also keeps out an impostor");
        }
        return url.choice("channel_binding", "prefer", "disable", "prefer").equals("prefer");
    }

    private static @Nullable ClientCertificate client(LibpqParameters url) {
        if (url.choice("sslcertmode", "allow", "disable", "allow").equals("disable")) {
            return null;
        }
        Path certificate = url.file("sslcert");
        Path key = url.file("sslkey");
        if ((certificate == null) != (key == null)) {
            throw bad("must have both sslcert and sslkey, or neither");
        }
        return certificate == null || key == null ? null : new ClientCertificate(certificate, key);
    }

    private static List<String> protocols(LibpqParameters url) {
        String min = url.choice("ssl_min_protocol_version", "TLSv1.2", "TLSv1", "TLSv1.1", "TLSv1.2", "TLSv1.3");
        String max = url.choice("ssl_max_protocol_version", "TLSv1.3", "TLSv1.2", "TLSv1.3");
        if (min.compareTo(max) > 0) {
            throw bad("has an ssl_min_protocol_version above its ssl_max_protocol_version");
        }
        return PROTOCOLS.stream()
                .filter(each -> each.compareTo(min) >= 0 && each.compareTo(max) <= 0)
                .toList();
    }
}
