package dev.feedgate.feed;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Collectors;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class SearchPropertyTest {
    @Provide
    Arbitrary<String> nearlySearches() {
        Arbitrary<String> pieces = Arbitraries.of(
                "(", ")", "(cat=", "(cat=a)", "(AND", "(or", "(NOT", "+", " ", "\t", "\u2003", "=", "tid:", "İ", "\\",
                "\0", "\uD800");
        return Arbitraries.oneOf(
                pieces.list().ofMaxSize(8).map(parts -> String.join("", parts)),
                Arbitraries.strings().all());
    }

    @Provide
    Arbitrary<Search.Node> trees() {
        return tree(3);
    }

    @Property(seed = "5521", tries = 3000)
    void anyTextIsASearchOrARefusal(@ForAll("nearlySearches") String text) {
        Search search;
        try {
            search = Search.parse(text);
        } catch (Refusal refusal) {
            assertThat(refusal.status()).isEqualTo(400);
            assertThat(refusal.getMessage()).startsWith("search ");
            return;
        }
        assertThat(search.text()).isEqualTo(text).containsAnyOf("(", "+", " ");
    }

    @Property(seed = "6630", tries = 300)
    void aTreeIsReadAsItWasWritten(@ForAll("trees") Search.Node tree) {
        assertThat(Search.parse(written(tree)).root()).isEqualTo(tree);
    }

    private static Arbitrary<Search.Node> tree(int depth) {
        Arbitrary<Search.Node> term = Arbitraries.of("a", "tid:Acme", "a b", "f(x)", "and", "cat=c", "a+b")
                .map(Search.Term::new);
        if (depth == 0) {
            return term;
        }
        Arbitrary<Search.Node> inner = tree(depth - 1);
        Arbitrary<List<Search.Node>> operands = inner.list().ofMinSize(1).ofMaxSize(3);
        return Arbitraries.oneOf(
                List.of(term, inner.map(Search.Not::new), operands.map(Search.And::new), operands.map(Search.Or::new)));
    }

    private static String written(Search.Node node) {
        if (node instanceof Search.And and) {
            return written("AND", and.operands());
        }
        if (node instanceof Search.Or or) {
            return written("OR", or.operands());
        }
        return node instanceof Search.Not not
                ? written("NOT", List.of(not.operand()))
                : "(cat=" + ((Search.Term) node).key() + ")";
    }

    private static String written(String operator, List<Search.Node> operands) {
        return operands.stream().map(SearchPropertyTest::written).collect(Collectors.joining("", "(" + operator, ")"));
    }
}
