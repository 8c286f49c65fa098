package dev.feedgate.remote;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NoProxyTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ''                       | localhost       | true
            ''                       | sso.localhost   | true
            ''                       | 127.8.0.1       | true
            ''                       | 0:0:0:0:0:0:0:1 | true
            ''                       | 127.example.com | false
            *                        | sso.example.com | true
            example.com              | SSO.example.com.| true
            .example.com             | example.com     | true
            *.EXAMPLE.com            | sso.example.com | true
            example.com              | badexample.com  | false
            'a.test , b.test c.test' | c.test          | true
            ',,.,*.,[],:443,/8'      | c.test          | false
            example.com:443          | example.com     | true
            example.com:8443         | example.com     | false
            192.0.2.1                | 192.0.2.1       | true
            2.1                      | 192.0.2.1       | false
            192.0.2.0/25             | 192.0.2.127     | true
            192.0.2.0/25             | 192.0.2.128     | false
            192.0.2.1/33             | 192.0.2.1       | false
            0.0.0.0/0                | 2001:db8::1     | false
            2001:db8::/32            | 2001:db8::1     | true
            2001:db8::443            | 2001:db8::443   | true
            [2001:db8::1]:443        | 2001:db8:0::1   | true
            """)
    void coversWhatCurlAndGoWould(String variable, String host, boolean covered) {
        assertThat(new NoProxy(variable).covers(host, 443)).isEqualTo(covered);
    }
}
