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
 * Categories and searches in the terms of PostgreSQL's text search, whose index does the AND, OR and NOT. No text is
 * parsed or stemmed: a category is one lexeme. How a lexeme is spelt is a stored format.
 */
final class Terms {

    /** A lexeme holds at most 2 kB. */
    private static final int MAX_PLAIN = 300;

    private static final String TENANT = "\u0001";
    private static final String HASHED = "\u0002";

    private Terms() {}

    /** An entry's tenants are among its lexemes, so that a tenant's search costs what its own feed holds. */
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

    /** The same search over entries in memory. */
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

    /** Whether every match is about one of a few resources, and so matches are few. */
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
