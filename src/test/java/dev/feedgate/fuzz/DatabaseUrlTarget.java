package dev.feedgate.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.config.DatabaseUrl;
import dev.feedgate.config.StartupException;
import java.util.List;

final class DatabaseUrlTarget implements FuzzTarget {
    @Override
    public List<String> seeds() {
        return List.of(
                "postgres://feed:p%40ss@db.example:5432/feed?sslmode=require&connect_timeout=5",
                "postgresql://u@[::1]:1,b:2/d?target_session_attrs=read-write&application_name=a&keepalives_idle=3",
                "postgresql:///d?host=a,b&port=1,2&user=u&password=p&options=-c%20search_path%3Dx");
    }

    @Override
    public boolean accepts(byte[] input) {
        try {
            assertThat(DatabaseUrl.parse(new String(input, UTF_8)).hosts())
                    .isNotEmpty()
                    .allMatch(host -> host.port() > 0 && host.port() < 65_536);
            return true;
        } catch (StartupException refused) {
            return false;
        }
    }
}
