package dev.feedgate.bench;

import java.util.List;
import java.util.Locale;
import java.util.function.Function;

/** What can be measured, in the order in which it runs. */
enum Scenario {
    POLLS(Group.CACHED, rig -> new CachedReads(rig).polls()),
    HEAD(Group.CACHED, rig -> new CachedReads(rig).headPages()),
    NEWPOD(Group.CACHED, rig -> new CachedReads(rig).onNewPod()),
    CHECKS(Group.TOKENS, rig -> new TokenChecks(rig).known()),
    INTROSPECT(Group.TOKENS, rig -> new OAuthChecks(rig).introspection()),
    ASKING(Group.TOKENS, rig -> new OAuthChecks(rig).askingTheIssuer()),
    UNSEEN(Group.TOKENS, rig -> new TokenChecks(rig).unseen()),
    CURVES(Group.TOKENS, rig -> new SignatureChecks(rig).curves()),
    FORGED(Group.TOKENS, rig -> new SignatureChecks(rig).floods()),
    REVOKE(Group.TOKENS, rig -> new Revoking(rig).measure()),
    START(Group.TOKENS, rig -> new Starting(rig).measure()),
    KEYCLOAK(Group.KEYCLOAK, rig -> new KeycloakComparison(rig).measure()),
    DELIVERY(Group.DELIVERY, rig -> new Delivery(rig).measure()),
    STREAMS(Group.FAN_OUT, rig -> new FanOut(rig, FeedFollowers.Kind.STREAMS).measure()),
    LONGPOLLS(Group.FAN_OUT, rig -> new FanOut(rig, FeedFollowers.Kind.LONG_POLLS).measure()),
    SCALEOUT(Group.SCALEOUT, rig -> new ScalingOut(rig).measure()),
    PUBLISH(Group.PUBLISHING, rig -> new Publishing(rig, 1).measure()),
    BATCH(Group.PUBLISHING, rig -> new Publishing(rig, 100).measure()),
    PAGES(Group.UNCACHED, rig -> new UncachedReads(rig).pages()),
    SEARCH(Group.UNCACHED, rig -> new UncachedReads(rig).searches()),
    CATCHUP(Group.UNCACHED, rig -> new UncachedReads(rig).catchUp()),
    CROWD(Group.UNCACHED, rig -> new Crowd(rig).measure()),
    SOAK(Group.SOAK, rig -> new Soak(rig).measure());

    /** The scenarios of one group share their warm pods and their databases. */
    enum Group {
        CACHED,
        TOKENS,
        KEYCLOAK,
        DELIVERY,
        FAN_OUT,
        SCALEOUT,
        PUBLISHING,
        UNCACHED,
        SOAK
    }

    final Group group;

    @SuppressWarnings("ImmutableEnumChecker") // None holds any state.
    private final Function<Rig, List<Result>> measure;

    Scenario(Group group, Function<Rig, List<Result>> measure) {
        this.group = group;
        this.measure = measure;
    }

    List<Result> measure(Rig rig) {
        return measure.apply(rig);
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
