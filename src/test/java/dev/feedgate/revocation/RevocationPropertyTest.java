package dev.feedgate.revocation;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.config.MessageTypeFiles;
import dev.feedgate.feed.EntryRules;
import dev.feedgate.format.Format;
import dev.feedgate.format.PreparedEntry;
import dev.feedgate.format.StoredEvent;
import dev.feedgate.format.Submission;
import dev.feedgate.revocation.RevocationIndex.Verdict;
import dev.feedgate.support.TestEvent;
import java.nio.ByteBuffer;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import java.util.stream.Stream;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

/** Entries go the whole way from a publisher to the index, and are held against a model that scans the log. */
class RevocationPropertyTest {
    private static final Instant NOW = Instant.parse("2026-03-01T10:00:00Z");
    private static final Clock CLOCK = Clock.fixed(NOW, ZoneOffset.UTC);
    private static final EntryRules RULES = new EntryRules(MessageTypeFiles.load(List.of()), true, CLOCK);

    /** Every kind of name comes from here, so one that is taken for another shows. */
    private static final List<String> NAMES = List.of("a", "b", "c", "ab", "A", "a.b", "d", "e");

    private static final List<String> ATTRIBUTES = List.of("PASSWORD", "ROLES", "GROUPS", "FIRSTNAME");

    private record Token(TokenNames names, long issuedAt, List<String> revokeOn) {}

    private record Logged(TestEvent event, Predicate<Token> revokes) {}

    @Property(seed = "7519", tries = 150, shrinking = ShrinkingMode.OFF)
    void aTokenIsRevokedExactlyWhenTheLogSaysSo(@ForAll Random random) {
        RevocationIndex index = new RevocationIndex(1 << 20, Duration.ofDays(1), CLOCK);
        List<Token> tokens = Stream.generate(() -> token(random)).limit(20).toList();
        long[] goodAt = new long[tokens.size()];
        List<Logged> log = new ArrayList<>();

        while (log.size() < 30) {
            Logged entry = entry(random);
            log.add(entry);
            PreparedEntry stored = Submission.read(entry.event().json().getBytes(UTF_8), Format.JSON, null, RULES)
                    .entries()
                    .get(0);
            RevocationRule.of(StoredEvent.of(stored.json()), NOW, log.size())
                    .forEach(each -> index.add(storedAndRead(each)));
            if (random.nextInt(4) == 0) {
                // Retention ends no revocation before the cutoff has reached its time.
                index.removeThrough(log.size(), NOW.minusSeconds(10).toEpochMilli());
            }
            for (int i = 0; i < tokens.size(); i++) {
                Token token = tokens.get(i);
                boolean revoked = log.stream().anyMatch(each -> each.revokes().test(token));

                long[] keys = RevocationKey.pack(RevocationRule.keysOf(token.names(), token.revokeOn()));
                assertThat(List.of(
                                index.judge(keys, token.issuedAt(), 0), index.judge(keys, token.issuedAt(), goodAt[i])))
                        .containsOnly(revoked ? Verdict.REVOKED : Verdict.GOOD);
                goodAt[i] = revoked ? goodAt[i] : index.mark();
            }
        }
    }

    @Property(seed = "8725", tries = 5, shrinking = ShrinkingMode.OFF)
    void anIndexThatIsTooSmallIsNeverWrongAndStillJudgesYoungTokens(@ForAll Random random) {
        RevocationIndex index = new RevocationIndex(128 << 10, Duration.ofDays(1), CLOCK);
        long first = NOW.toEpochMilli() - 20_000;
        Map<String, Long> latest = new HashMap<>();
        for (int position = 1; position <= 20_000; position++) {
            String user = "user-" + random.nextInt(8000);
            long time = random.nextInt(500) == 0 ? Long.MAX_VALUE : first + position;
            latest.merge(user, time, Math::max);
            index.add(new Revocation(RevocationKey.of(user), time, false, position));
        }
        assertThat(index.size()).isLessThan(5000);
        assertThat(index.completeSince()).isBetween(first + 15_000, first + 19_000);
        latest.forEach((user, time) -> {
            long issuedAt = first + random.nextInt(21_000);
            Verdict verdict = index.judge(RevocationKey.pack(List.of(RevocationKey.of(user))), issuedAt, 0);
            if (verdict != Verdict.UNKNOWN || issuedAt >= index.completeSince()) {
                assertThat(verdict).isEqualTo(issuedAt < time ? Verdict.REVOKED : Verdict.GOOD);
            }
        });
        index.removeThrough(20_000, first + 20_000);
        assertThat(index.completeSince()).isZero();
        assertThat(index.judge(keys("nobody"), first + 19_999, 0)).isEqualTo(Verdict.TOO_OLD);
        assertThat(index.judge(keys("nobody"), first + 20_000, 0)).isEqualTo(Verdict.GOOD);
    }

    @Property(seed = "3301", tries = 2, shrinking = ShrinkingMode.OFF)
    void revocationsThatAreDatedAheadOrTooOldCostOtherTokensNothing(@ForAll Random random) {
        RevocationIndex index = new RevocationIndex(64 << 10, Duration.ofDays(1), CLOCK);
        long now = NOW.toEpochMilli();
        index.add(new Revocation(RevocationKey.of("ordinary"), now, false, 1));
        for (int i = 0; i < 60_000; i++) {
            long ahead = now + 120_000 + random.nextInt(Integer.MAX_VALUE);
            index.add(new Revocation(RevocationKey.of("ahead-" + i), ahead, false, 2 + 2 * i));
            index.add(new Revocation(RevocationKey.of("old-" + i), now - 86_400_000, false, 3 + 2 * i));
        }

        assertThat(index.size()).isLessThan(30_000);
        assertThat(index.judge(keys("ordinary"), now - 1, 0)).isEqualTo(Verdict.REVOKED);
        for (int i = 0; i < 60_000; i += 7) {
            assertThat(index.judge(keys("ahead-" + i), now, 0)).isIn(Verdict.REVOKED, Verdict.UNKNOWN);
            assertThat(index.judge(keys("other-" + i), now - 3_600_000, 0)).isEqualTo(Verdict.GOOD);
        }
    }

    @Example
    void aRevocationWhoseTimeHasComeIsCrowdedOutAtNoCostToOtherTokens() {
        AtomicReference<Instant> now = new AtomicReference<>(NOW);
        RevocationIndex index = new RevocationIndex(64 << 10, Duration.ofDays(1), now::get);
        long time = NOW.plusSeconds(300).toEpochMilli();
        index.add(new Revocation(RevocationKey.of("alice"), time, false, 1));
        now.set(NOW.plusSeconds(600));
        for (int i = 0; i < 60_000; i++) {
            index.add(new Revocation(RevocationKey.of("ahead-" + i), Long.MAX_VALUE, false, 2 + i));
        }

        assertThat(index.judge(keys("alice"), time - 1, 0)).isEqualTo(Verdict.UNKNOWN);
        assertThat(index.judge(keys("alice"), time - 1, index.mark())).isEqualTo(Verdict.UNKNOWN);
        assertThat(index.judge(keys("alice"), time, 0)).isEqualTo(Verdict.GOOD);
        assertThat(index.judge(keys("bob"), time - 1, 0)).isEqualTo(Verdict.GOOD);
    }

    private static long[] keys(String name) {
        return RevocationKey.pack(List.of(RevocationKey.of(name)));
    }

    private static Revocation storedAndRead(Revocation revocation) {
        ByteBuffer bytes = ByteBuffer.allocate(Revocation.BYTES);
        revocation.write(bytes);
        return Revocation.read(bytes.flip());
    }

    private static Token token(Random random) {
        return new Token(
                new TokenNames(
                        "h." + name(random),
                        null,
                        name(random),
                        someNames(random, 0),
                        someNames(random, 1),
                        someNames(random, 0),
                        someNames(random, 0),
                        List.of(name(random), name(random))),
                NOW.plusSeconds(random.nextInt(4) - 2).toEpochMilli(),
                some(random));
    }

    private static Logged entry(Random random) {
        String id = name(random);
        Instant time = NOW.plusSeconds(random.nextInt(4) - 2).plusMillis(pick(random, List.of(0, 0, 1, 500, 999)));
        Predicate<Token> older = token -> token.issuedAt() < time.toEpochMilli();
        Predicate<Token> user = token -> token.names().users().contains(id);
        return switch (random.nextInt(8)) {
            case 0 ->
                new Logged(TestEvent.token(id), token -> token.names().ids().contains(id));
            case 1 -> {
                String name = pick(random, List.of("a", "b", "c"));
                yield new Logged(
                        TestEvent.token("h." + name + ".any-spelling"),
                        token -> token.names().signedPart().equals("h." + name));
            }
            case 2 -> new Logged(TestEvent.trr(id).withProduct("tokenCreationDate", time.toString()), user.and(older));
            case 3 -> {
                String type = pick(random, List.of("CREATE", "UPDATE", "SUSPEND", "UNSUSPEND", "DELETE"));
                yield new Logged(
                        userEvent(id, type, time),
                        user.and(older).and(token -> Set.of("SUSPEND", "DELETE").contains(type)));
            }
            case 4 -> {
                List<String> changed = List.of(pick(random, ATTRIBUTES), pick(random, ATTRIBUTES));
                yield new Logged(
                        userEvent(id, "UPDATE", time)
                                .withProduct("version", "2")
                                .withProduct("updatedAttributes", String.join(" ", changed)),
                        user.and(token -> token.issuedAt() < time.getEpochSecond() * 1000
                                && !Collections.disjoint(changed, token.revokeOn())));
            }
            default -> {
                String by = pick(random, List.of("SESSION", "USER", "CLIENT", "TENANT", "DOMAIN", "ISSUER"));
                String client = maybeName(random);
                String issuer = maybeName(random);
                yield new Logged(
                        TestEvent.revocation(by, id, time)
                                .withProduct("client", client)
                                .withProduct("issuer", issuer),
                        older.and(token -> isNamed(token.names(), by, id)
                                && (client == null || token.names().clients().contains(client))
                                && (issuer == null
                                        || issuer.equals(token.names().issuer()))));
            }
        };
    }

    private static boolean isNamed(TokenNames token, String by, String id) {
        return switch (by) {
            case "SESSION" -> token.sessions().contains(id);
            case "USER" -> token.users().contains(id);
            case "CLIENT" -> token.clients().contains(id);
            case "TENANT" -> token.tenants().contains(id);
            case "ISSUER" -> id.equals(token.issuer());
            default -> false;
        };
    }

    private static TestEvent userEvent(String id, String type, Instant time) {
        return TestEvent.user(null).with("resourceId", id).with("type", type).with("eventTime", time.toString());
    }

    private static String name(Random random) {
        return pick(random, NAMES);
    }

    private static List<String> someNames(Random random, int atLeast) {
        return Stream.generate(() -> name(random))
                .limit(random.nextInt(atLeast, 3))
                .distinct()
                .toList();
    }

    private static String maybeName(Random random) {
        return random.nextBoolean() ? null : name(random);
    }

    private static List<String> some(Random random) {
        return ATTRIBUTES.stream().filter(each -> random.nextBoolean()).toList();
    }

    private static <T> T pick(Random random, List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
