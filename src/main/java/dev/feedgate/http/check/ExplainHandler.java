package dev.feedgate.http.check;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.feedgate.auth.Authenticator;
import dev.feedgate.auth.Check;
import dev.feedgate.auth.TokenDescription;
import dev.feedgate.auth.Verdict;
import dev.feedgate.feed.Anchor;
import dev.feedgate.feed.EntryId;
import dev.feedgate.feed.Feed;
import dev.feedgate.feed.PageQuery;
import dev.feedgate.feed.Refusal;
import dev.feedgate.feed.Work;
import dev.feedgate.format.Format;
import dev.feedgate.http.exchange.AccessControl;
import dev.feedgate.http.exchange.Caller;
import dev.feedgate.http.exchange.Exchange;
import dev.feedgate.http.exchange.FormReader;
import dev.feedgate.http.exchange.Headers;
import dev.feedgate.http.exchange.JsonBodies;
import dev.feedgate.http.exchange.MediaType;
import dev.feedgate.store.Page;
import dev.feedgate.store.RecentPager;
import dev.feedgate.store.Store;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;

/** Gives a person a check's verdict, with the token's names and the entries that revoke it. Any thread may use it. */
public final class ExplainHandler {
    private final Map<String, Check> checks = new HashMap<>();
    private final AccessControl access;
    private final FormReader forms;
    private final Store store;

    public ExplainHandler(Authenticator authenticator, AccessControl access, FormReader forms, Store store) {
        authenticator.checks().forEach(check -> checks.put(check.settings().name(), check));
        this.access = access;
        this.forms = forms;
        this.store = store;
    }

    /** @param caller a service reader */
    public void handle(Exchange exchange, Caller caller, String name) {
        caller.charge(Work.SERVICE_READ, 1);
        Check check = checks.get(name);
        if (check == null) {
            throw checks.isEmpty()
                    ? CountedChecks.noSuchCheck()
                    : new Refusal(
                            404,
                            "no check has this name; there are: " + String.join(", ", new TreeSet<>(checks.keySet())));
        }
        exchange.then(forms.read(exchange, true), form -> {
            String token = form.required("token");
            Future<ObjectNode> explanation = check.judge(token, false, () -> access.admitUnknownTokenQuietly(exchange))
                    .compose(verdict -> explain(check, token, verdict));
            exchange.then(explanation, json -> {
                exchange.response().putHeader(Headers.CACHE_CONTROL, Headers.NO_STORE);
                exchange.send(200, MediaType.JSON, JsonBodies.of(json));
            });
        });
    }

    private Future<ObjectNode> explain(Check check, String token, Verdict verdict) {
        ObjectNode json = JsonNodeFactory.instance
                .objectNode()
                .put("status", verdict.status())
                .put("reason", verdict.reason());
        ObjectNode names = json.putObject("names");
        List<Long> positions = verdict instanceof Verdict.Refused refused ? refused.revokedAt() : List.of();
        return check.describe(token, verdict)
                .compose(description -> {
                    description.ifPresent(known -> putNames(names, known));
                    return store.revocationIds(positions);
                })
                .compose(
                        ids -> Future.succeededFuture(putRevokedBy(json, ids)),
                        failure -> failure instanceof Refusal outage
                                ? Future.succeededFuture(putRevokedByFromMemory(json, positions, outage))
                                : Future.failedFuture(failure));
    }

    /**
     * A check with {@code staleFor} gives verdicts while the database is away, and so must explain. The pod then knows
     * the ids of only its newest entries, so a note says if any id is missing.
     */
    private ObjectNode putRevokedByFromMemory(ObjectNode json, List<Long> positions, Refusal outage) {
        List<EntryId> ids = new ArrayList<>();
        RecentPager recent = store.view().history().recentPager();
        for (long position : new TreeSet<>(positions)) {
            PageQuery justThatEntry = new PageQuery(Feed.WHOLE, new Anchor.After(position - 1), true, 1, null);
            Page page = recent.readThrough(justThatEntry, Format.JSON, position);
            if (page == null || page.entries().isEmpty()) {
                json.put("note", "some revoking entries cannot be named, because " + outage.getMessage());
            } else {
                ids.add(page.entries().get(0).id());
            }
        }
        return putRevokedBy(json, ids);
    }

    private static ObjectNode putRevokedBy(ObjectNode json, List<EntryId> ids) {
        putList(json, "revokedBy", ids.stream().map(EntryId::toString).toList());
        return json;
    }

    private static void putNames(ObjectNode names, TokenDescription token) {
        putList(names, "user", token.users());
        putList(names, "session", token.sessions());
        putList(names, "client", token.clients());
        putList(names, "tokenId", token.tokenIds());
        putList(names, "tenants", token.tenants());
        putList(names, "domain", token.domains());
        putList(names, "issuer", List.of(token.issuer()));
        putList(names, "roles", token.roles());
    }

    private static void putList(ObjectNode json, String member, List<String> items) {
        items.forEach(json.putArray(member)::add);
    }
}
