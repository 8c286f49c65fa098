package dev.feedgate.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DatabaseUrlTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            postgres://app:p%40ss+word@[::1]:6432/feed          | ::1:6432/feed             | p@ss+word
            postgresql://app@feed_db                            | feed_db:5432/app          | ''
            postgresql://app:a?b=c#d@db/feed                    | db:5432/feed              | a?b=c#d
            postgresql://app:a@b@db/feed?                       | db:5432/feed              | a@b
            postgresql://db?user=app&password=a@b               | db:5432/app               | a@b
            postgresql://app@a:1,[::1],c:3/feed                 | a:1,::1:5432,c:3/feed     | ''
            postgresql://app@/feed?host=a,b&port=7              | a:7,b:7/feed              | ''
            postgresql://old@old:1/old?host=a&port=2&dbname=d&user=app | a:2/d              | ''
            postgresql://app@%2Fvar%2Frun%2Fpostgresql/feed     | /var/run/postgresql:5432/feed | ''
            postgresql:///feed?host=/run/db&port=5433&user=app  | /run/db:5433/feed         | ''
            postgresql://app@db/feed?hostaddr=192.0.2.1         | 192.0.2.1:5432/feed       | ''
            """)
    void eachFormNamesTheServerAndTheLogin(String text, String server, String password) {
        DatabaseUrl url = DatabaseUrl.parse(text);
        assertThat(List.of(url.toString(), url.user(), url.password())).containsExactly(server, "app", password);
    }

    @Test
    void theDefaultsAreLibpqs() {
        String user = System.getProperty("user.name");
        assertThat(DatabaseUrl.parse("postgresql://db"))
                .isEqualTo(new DatabaseUrl("db", 5432, user, user, "", "prefer", null));
    }

    @Test
    void theParametersAreRead() {
        DatabaseUrl url = DatabaseUrl.parse("postgresql://app@db/feed?sslrootcert=system&channel_binding=disable"
                + "&ssl_min_protocol_version=TLSv1.3&sslnegotiation=direct&connect_timeout=10&keepalives_idle=30"
                + "&fallback_application_name=north&options=endpoint%3Dep-1&target_session_attrs=read-write"
                + "&gssencmode=disable&client_encoding=UTF8");
        assertThat(url.tls()).isEqualTo(new DatabaseTls("verify-full", null, null, List.of("TLSv1.3"), true, false));
        assertThat(url.tcp()).isEqualTo(new DatabaseUrl.Tcp(Duration.ofSeconds(10), true, 30, 0, 0, 0));
        assertThat(url.session()).isEqualTo(new DatabaseUrl.Session("north", "endpoint=ep-1", true, false));
        assertThat(DatabaseUrl.parse("postgresql://app@db?ssl=true").sslMode()).isEqualTo("require");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            sslmod=require                            | unknown parameter, sslmod;
            password=hunter2&sslmod=require           | unknown parameter, sslmod;
            pgbouncer=true                            | unknown parameter, pgbouncer;
            sslmode                                   | sslmode without a value
            sslmode=                                  | value of sslmode
            sslmode=required                          | value of sslmode
            channel_binding=require                   | channel_binding=require, which the driver cannot enforce
            gssencmode=require                        | value of gssencmode
            sslcertmode=require                       | value of sslcertmode
            require_auth=scram-sha-256                | require_auth, which is not supported
            requirepeer=postgres                      | requirepeer, which is not supported
            sslcrl=pom.xml                            | sslcrl, which is not supported
            sslpassword=hunter2                       | sslpassword, which is not supported
            sslrootcert=system&sslmode=require        | sslrootcert=system, which needs
            sslrootcert=missing.pem                   | sslrootcert that cannot be read
            sslcert=pom.xml                           | both sslcert and sslkey
            sslnegotiation=direct                     | sslnegotiation=direct, which needs
            hostaddr=192.0.2.1&sslmode=verify-full    | hostaddr
            target_session_attrs=standby              | value of target_session_attrs
            connect_timeout=10s                       | whole number as connect_timeout
            client_encoding=LATIN1                    | client_encoding
            host=a,b,c&port=1,2                       | one for each host
            host=                                     | names no host
            port=70000                                | port from 1 to 65535
            application_name=a%00b                    | %00
            """)
    void whatCannotWorkIsNamed(String query, String expected) {
        assertThatThrownBy(() -> DatabaseUrl.parse("postgresql://app:hunter2@db/feed?" + query))
                .isInstanceOf(StartupException.class)
                .hasMessageContaining(expected)
                .hasMessageNotContaining("hunter2");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            postgresql://app:hunter2/x@db/feed
            postgresql://app:12/x?hunter2=y@db/feed
            postgresql://app:p@hunter2/x@db/feed
            postgresql://app:p@ss/x?hunter2&y@db/feed
            postgresql://app:hunter2%@db/feed
            postgresql://app:hunter2
            postgresql://app@db/feed?password=a&hunter2=b
            host=db password=hunter2
            """)
    void aPasswordThatLacksItsEncodingIsNotRepeated(String text) {
        assertThatThrownBy(() -> DatabaseUrl.parse(text))
                .isInstanceOf(StartupException.class)
                .hasMessageNotContaining("hunter2");
    }
}
