package dev.feedgate.feed;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Reads {@code (AND(cat=a)(NOT(cat=b)))} and the older {@code +a+b}. */
final class SearchParser {
    private static final int MAX_TERMS = 50;
    private static final int MAX_LEVELS = 10;

    private final String text;
    private int at;
    private int terms;

    SearchParser(String text) {
        this.text = Text.checked("search", text, Integer.MAX_VALUE);
    }

    Search.Node parse() {
        if (text.startsWith("+")
                || (text.startsWith(" ") && !text.stripLeading().startsWith("("))) {
            return oldForm();
        }
        Search.Node root = node(1);
        skipSpaces();
        if (at < text.length()) {
            throw expected("the end; join several terms with (AND…) or (OR…)");
        }
        return root;
    }

    /**
     * Reads the form {@code +a+b}. Decoding the URL may have turned the plus signs into spaces, and the first character
     * shows whether it did.
     */
    private Search.Node oldForm() {
        List<Search.Node> operands = Stream.of(text.split(text.startsWith("+") ? "\\+" : " ", -1))
                .filter(each -> !each.isBlank())
                .map(this::term)
                .toList();
        if (operands.isEmpty()) {
            throw expected("a category");
        }
        return new Search.Or(operands);
    }

    private Search.Node node(int level) {
        if (level > MAX_LEVELS) {
            throw Refusal.invalid("search is nested too deeply: at most " + MAX_LEVELS + " levels are allowed");
        }
        require("(");
        Search.Node node;
        if (take("cat")) {
            require("=");
            node = category();
        } else if (take("AND")) {
            node = new Search.And(operands(level));
        } else if (take("OR")) {
            node = new Search.Or(operands(level));
        } else if (take("NOT")) {
            node = new Search.Not(node(level + 1));
        } else {
            throw expected("cat=, AND, OR or NOT");
        }
        require(")");
        return node;
    }

    private List<Search.Node> operands(int level) {
        List<Search.Node> operands = new ArrayList<>();
        do {
            operands.add(node(level + 1));
            skipSpaces();
        } while (text.startsWith("(", at));
        return List.copyOf(operands);
    }

    /** Reads a category, which may itself contain balanced parentheses. */
    private Search.Node category() {
        int start = at;
        for (int open = 0; at < text.length() && (open > 0 || text.charAt(at) != ')'); at++) {
            if (text.charAt(at) == '(') {
                open++;
            } else if (text.charAt(at) == ')') {
                open--;
            }
        }
        return term(text.substring(start, at));
    }

    private Search.Node term(String category) {
        if (category.isBlank()) {
            throw expected("a category");
        }
        if (++terms > MAX_TERMS) {
            throw Refusal.invalid("search has too many terms: at most " + MAX_TERMS + " are allowed");
        }
        return new Search.Term(Categories.key(Text.trim(category)));
    }

    private void require(String word) {
        if (!take(word)) {
            throw expected("'" + word + "'");
        }
    }

    private boolean take(String word) {
        skipSpaces();
        boolean found = text.regionMatches(true, at, word, 0, word.length());
        at += found ? word.length() : 0;
        return found;
    }

    private void skipSpaces() {
        while (at < text.length() && Character.isWhitespace(text.charAt(at))) {
            at++;
        }
    }

    private Refusal expected(String what) {
        return Refusal.invalid("search does not parse at character " + (at + 1) + ": expected " + what
                + ". Write it like (AND(cat=a)(NOT(cat=b)))");
    }
}
