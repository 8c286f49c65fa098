package dev.feedgate.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.feed.Refusal;
import dev.feedgate.feed.Text;
import dev.feedgate.http.exchange.Form;
import java.net.URLEncoder;
import java.util.List;

/** Besides reading any bytes, a form has to give back any text that was encoded into it. */
final class FormTarget implements FuzzTarget {
    @Override
    public List<String> seeds() {
        return List.of("token=a.b.c", "client_id=a%2Db&to%6Ben=+x%C3%A9%0A&&hint");
    }

    @Override
    public boolean accepts(byte[] input) {
        String text = Text.trim(new String(input, UTF_8));
        if (!text.isEmpty() && !text.equals("\uFFFF")) {
            Form encoded = Form.of(("a=1&token=" + URLEncoder.encode(text, UTF_8) + "&b").getBytes(UTF_8));
            assertThat(encoded.required("token")).isEqualTo(text);
        }
        try {
            assertThat(Form.of(input).required("token")).isNotEmpty();
            return true;
        } catch (Refusal refused) {
            assertThat(refused.status()).isEqualTo(400);
            return false;
        }
    }
}
