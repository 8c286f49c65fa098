package dev.feedgate.store;

import static java.util.Objects.requireNonNull;

import dev.feedgate.feed.Categories;
import dev.feedgate.feed.Feed;
import dev.feedgate.feed.Names;
import dev.feedgate.feed.Search;
import dev.feedgate.feed.Text;
import dev.feedgate.format.PreparedEntry;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * Translates categories and searches for PostgreSQL's text search, whose index evaluates AND, OR and NOT. Nothing is
 * parsed or stemmed: each category is one lexeme. Lexemes are kept in the database, so their spelling must not change.
 */
final class Terms {

    /** Longer keys are hashed, because a lexeme can hold at most 2 kB. */
    private static final int MAX_PLAIN = 300;

    private static final String TENANT = "\u0001";
    private static final String HASHED = "\u0002";

    private Terms() {}

    /**
     * Returns an entry's lexemes. They include its tenants, so that the index can narrow a tenant's search to that
     * tenant's entries.
     */
    static String of(PreparedEntry entry) {
        StringJoiner lexemes = new StringJoiner(Names.SEPARATOR);
        entry.searchKeys().unpack().forEach(key -> lexemes.add(lexeme(key)));
        entry.tenants().unpack().forEach(tenant -> lexemes.add(TENANT + tenant));
        return lexemes.toString();
    }

    /** The value of a {@code tsquery} parameter. */
    static String query(Search search, Feed feed) {
        String query = query(search.root());
        return feed.tenant() == null ? query : quoted(TENANT + feed.tenant()) + " & " + query;
    }

    static String delimited(String lexemes) {
        return Names.SEPARATOR + lexemes + Names.SEPARATOR;
    }

    /** Returns a predicate that gives the same answers as {@link #query}, for entries in memory. */
    static Predicate<LogEntry> matcher(Search search) {
        Predicate<String> terms = matcher(search.root());
        return entry -> terms.test(requireNonNull(entry.terms()));
    }

    private static Predicate<String> matcher(Search.Node node) {
        if (node instanceof Search.And and) {
            return and.operands().stream()
                    .map(Terms::matcher)
                    .reduce(Predicate::and)
                    .orElseThrow();
        }
        if (node instanceof Search.Or or) {
            return or.operands().stream()
                    .map(Terms::matcher)
                    .reduce(Predicate::or)
                    .orElseThrow();
        }
        if (node instanceof Search.Not not) {
            return matcher(not.operand()).negate();
        }
        String wanted = delimited(lexeme(((Search.Term) node).key()));
        return terms -> terms.contains(wanted);
    }

    /**
     * Whether the search matches only entries about particular resources, and so can be expected to have few matches.
     */
    static boolean namesResources(Search.Node node) {
        if (node instanceof Search.And and) {
            return and.operands().stream().anyMatch(Terms::namesResources);
        }
        if (node instanceof Search.Or or) {
            return or.operands().stream().allMatch(Terms::namesResources);
        }
        return node instanceof Search.Term term && term.key().startsWith(Categories.RESOURCE);
    }

    private static String query(Search.Node node) {
        if (node instanceof Search.And and) {
            return joined(and.operands(), " & ");
        }
        if (node instanceof Search.Or or) {
            return joined(or.operands(), " | ");
        }
        if (node instanceof Search.Not not) {
            return "!(" + query(not.operand()) + ")";
        }
        return quoted(lexeme(((Search.Term) node).key()));
    }

    private static String joined(List<Search.Node> operands, String operator) {
        return operands.stream().map(Terms::query).collect(Collectors.joining(operator, "(", ")"));
    }

    private static String lexeme(String key) {
        return key.length() > MAX_PLAIN ? HASHED + Text.sha256(key) : key;
    }

    private static String quoted(String lexeme) {
        return "'" + lexeme.replace("\\", "\\\\").replace("'", "''") + "'";
    }
}
