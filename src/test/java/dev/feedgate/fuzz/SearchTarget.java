package dev.feedgate.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.feedgate.feed.Refusal;
import dev.feedgate.feed.Search;
import java.util.List;

final class SearchTarget implements FuzzTarget {
    @Override
    public List<String> seeds() {
        return List.of("(cat=a)", "(AND(cat=rgn:DFW)(OR(cat=a)(NOT(cat=b))))", "+a+b");
    }

    @Override
    public boolean accepts(byte[] input) {
        try {
            return Search.parse(new String(input, UTF_8)).root() != null;
        } catch (Refusal refused) {
            return false;
        }
    }
}
