package dev.feedgate.config;

import java.time.Duration;
import java.util.Map;

/** Reads one issuer's settings alone, for a fuzzer. A whole configuration also loads the message types, which is slow. */
public final class IssuerYaml {
    private IssuerYaml() {}

    public static IssuerSettings parse(String yaml) {
        return Section.read(
                Yaml.parse("the issuer", yaml), Map.of(), issuer -> IssuerSettings.read(issuer, Duration.ofDays(1)));
    }
}
