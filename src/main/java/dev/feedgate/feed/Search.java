package dev.feedgate.feed;

import java.util.List;

/**
 * A filter on categories.
 *
 * @param text the search as the reader wrote it, for links to repeat
 */
public record Search(String text, Node root) {
    public sealed interface Node {}

    /** @param key a category as {@link Categories#key} spells it */
    public record Term(String key) implements Node {}

    public record And(List<Node> operands) implements Node {}

    public record Or(List<Node> operands) implements Node {}

    public record Not(Node operand) implements Node {}

    public static Search parse(String text) {
        return new Search(text, new SearchParser(text).parse());
    }
}
