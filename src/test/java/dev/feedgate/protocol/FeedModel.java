package dev.feedgate.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.support.Answer;
import dev.feedgate.support.Client;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** The rules of paging over a plain list, for a pod's answers to be held against. */
final class FeedModel {
    /** @param categories the publisher's own, in lower case */
    record Item(String id, Instant published, Set<String> tenants, Set<String> categories) {}

    record Filter(String search, Predicate<Set<String>> matches) {
        static final Filter NONE = new Filter("", categories -> true);

        static Filter of(String category) {
            return new Filter("(cat=" + category + ")", categories -> categories.contains(category));
        }

        Filter and(Filter other) {
            return new Filter("(AND" + search + other.search + ")", matches.and(other.matches));
        }

        Filter or(Filter other) {
            return new Filter("(OR" + search + other.search + ")", matches.or(other.matches));
        }

        Filter not() {
            return new Filter("(NOT" + search + ")", matches.negate());
        }
    }

    /** At most one of marker and time is given. */
    record Request(String tenant, String marker, Instant time, boolean forward, int limit, Filter filter) {
        String target() {
            return "%s?marker=%s&startingAt=%s&direction=%s&limit=%d&search=%s"
                    .formatted(
                            Served.feedOf(tenant),
                            Objects.toString(marker, ""),
                            Objects.toString(time, ""),
                            forward ? "forward" : "backward",
                            limit,
                            Served.encoded(filter.search()));
        }
    }

    /** Oldest first. */
    final List<Item> items = new ArrayList<>();

    void check(Client pod, Request request) {
        Answer answer = pod.get(request.target());
        boolean byId = request.marker() != null && !request.marker().equals("last");
        int marker = items.stream().map(Item::id).toList().indexOf(request.marker());
        if (byId && (marker < 0 || !shows(request, marker))) {
            answer.error(404);
            return;
        }
        List<Integer> matching = IntStream.range(0, items.size())
                .filter(i -> shows(request, i)
                        && request.filter().matches().test(items.get(i).categories()))
                .boxed()
                .toList();
        List<Integer> reachable = matching.stream()
                .filter(i -> !byId || (request.forward() ? i > marker : i <= marker))
                .filter(i -> request.time() == null
                        || isWithinTime(request, items.get(i).published()))
                .toList();
        boolean oldestFirst = (byId || request.time() != null) ? request.forward() : request.marker() != null;
        int size = Math.min(request.limit(), reachable.size());
        int from = oldestFirst ? 0 : reachable.size() - size;
        List<Integer> page = reachable.subList(from, from + size);
        List<String> ids =
                Served.newestFirst(page.stream().map(i -> items.get(i).id()).toList());
        int older = page.isEmpty() ? -1 : matching.indexOf(page.get(0)) - 1;

        assertThat(answer.ids()).as(request.target()).isEqualTo(ids);
        assertThat(Served.marker(answer, "previous"))
                .as("previous of " + request.target())
                .isEqualTo(ids.isEmpty() ? null : ids.get(0));
        assertThat(Served.marker(answer, "next"))
                .as("next of " + request.target())
                .isEqualTo(older < 0 ? null : items.get(matching.get(older)).id());
    }

    private boolean shows(Request request, int index) {
        return request.tenant() == null || items.get(index).tenants().contains(request.tenant());
    }

    private static boolean isWithinTime(Request request, Instant published) {
        return request.forward() ? !published.isBefore(request.time()) : !published.isAfter(request.time());
    }
}
