package dev.feedgate.http.exchange;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AcceptTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
                                                                        | application/atom+xml
            ' , '                                                       | application/atom+xml
            */*                                                         | application/atom+xml
            application/*                                               | application/atom+xml
            text/*                                                      | text/xml
            text/html, image/gif, image/jpeg, *; q=.2, */*; q=.2        | application/atom+xml
            text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8 | application/xml
            application/json, text/plain, */*                           | application/json
            */*, Application/JSON; charset=utf-8                        | application/json
            application/json, application/atom+xml                      | application/json
            application/json;q=0.5, application/atom+xml;type=feed;q=0.6 | application/atom+xml
            application/json;\tq = "0.5", text/xml;q=0.6                | text/xml
            application/json;q=high,                                    | application/json
            application/atom+xml;q=0, */*                               | application/xml
            text/event-stream, */*                                      | text/event-stream
            application/json;q=0                                        |
            */*;q=0                                                     |
            text/html                                                   |
            """)
    void theBestTypeIsChosen(String header, String expected) {
        MediaType best = Accept.parse(header).best(MediaType.FEEDS);
        assertThat(best == null ? null : best.name()).isEqualTo(expected);
    }
}
