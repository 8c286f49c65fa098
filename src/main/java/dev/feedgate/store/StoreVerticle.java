package dev.feedgate.store;

import dev.feedgate.config.AuthSettings;
import dev.feedgate.config.DatabaseSettings;
import dev.feedgate.config.DatabaseUrl;
import dev.feedgate.config.Settings;
import dev.feedgate.config.StartupException;
import dev.feedgate.feed.Refusal;
import dev.feedgate.format.PreparedEntry;
import dev.feedgate.observe.OutageLog;
import dev.feedgate.revocation.RevocationIndex;
import dev.feedgate.store.postgres.ConnectionPool;
import dev.feedgate.store.postgres.Connector;
import dev.feedgate.store.postgres.SqlErrors;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.AsyncResult;
import io.vertx.core.Completable;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.VerticleBase;
import io.vertx.core.Vertx;
import io.vertx.core.eventbus.Message;
import java.time.Clock;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.function.ToLongFunction;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Owns the connections to PostgreSQL: answers the {@link Store}'s requests, and notices when the database is lost. */
public final class StoreVerticle extends VerticleBase {
    private static final Logger LOG = LoggerFactory.getLogger(StoreVerticle.class);
    private static final Duration MAX_CHECK_TIMEOUT = Duration.ofSeconds(3);

    private final DatabaseUrl url;
    private final DatabaseSettings settings;
    private final Store store;
    private final LogView view;
    private final ConnectionPools pools;
    private final Follower follower;
    private final Pager pager;
    private final Appender appender;
    private final Duplicates duplicates;
    private final Retention retention;
    private final SearchIndex searchIndex;
    private final RateLimitTable rateLimits;
    private final Migrations migrations = new Migrations();
    private final OutageLog outage;
    private final Promise<Void> firstConnected = Promise.promise();
    private boolean migrated;
    private boolean migrating;
    private boolean stopped;

    public StoreVerticle(Vertx vertx, Store store, DatabaseUrl url, Settings all, MeterRegistry metrics) {
        this.store = store;
        this.url = url;
        settings = all.database();
        view = store.view();
        outage = new OutageLog(LOG, "The database at " + url);
        Notifications notifications = new Notifications(vertx, settings.notifications());
        pools = new ConnectionPools(
                new Connector(vertx, url, settings),
                settings,
                metrics,
                connection -> notifications.listen(connection, this::hint),
                this::lose);
        follower = new Follower(
                pools.head, checkTimeout(settings), view, memory(all, metrics), metrics, this::announce, this::checked);
        pager = new Pager(pools, follower);
        appender = new Appender(pools.writes, view, this::onContext, settings, metrics, (previous, entries) -> {
            notifications.announce(pools.head, previous.position() + entries.size());
            follower.wrote(previous, entries);
        });
        duplicates = new Duplicates(pools.pages);
        retention = new Retention(pools.maintenance, settings, all.feed().retention(), metrics);
        searchIndex = new SearchIndex(pools.maintenance, settings.timeout().multipliedBy(Connector.WRITE_ALLOWANCE));
        rateLimits = new RateLimitTable(pools.limits);
        Gauge.builder("feedgate.database.up", () -> view.isConnected() ? 1 : 0)
                .description("Whether the pod has its database")
                .register(metrics);
        Gauge.builder("feedgate.log.unconfirmed.seconds", view::secondsSinceConfirmed)
                .description("Time since the pod last knew the whole log")
                .register(metrics);
    }

    private Follower.Memory memory(Settings all, MeterRegistry metrics) {
        AuthSettings auth = all.auth();
        if (auth.issuers().isEmpty()) {
            return new Follower.Memory(all.http().recentMemory(), null);
        }
        Gauge.builder("feedgate.revocations", () -> ofRevocations(RevocationIndex::size))
                .description("Revocations in memory")
                .register(metrics);
        Gauge.builder(
                        "feedgate.revocations.gap.seconds",
                        () -> ofRevocations(index -> Math.max(
                                        0,
                                        index.completeSince()
                                                - System.currentTimeMillis()
                                                + auth.maxTokenAge().toMillis())
                                / 1000))
                .description("How much of maxTokenAge the revocations in memory do not cover")
                .register(metrics);
        RevocationTable table =
                new RevocationTable(pools.maintenance, settings.timeout().multipliedBy(Connector.WRITE_ALLOWANCE));
        return new Follower.Memory(
                all.http().recentMemory(),
                () -> new Revocations(
                        table, new RevocationIndex(auth.revocationMemory(), auth.maxTokenAge(), Clock.systemUTC())));
    }

    private long ofRevocations(ToLongFunction<RevocationIndex> figure) {
        RevocationIndex index = view.revocations();
        return index == null ? 0 : figure.applyAsLong(index);
    }

    /** Succeeds when the pod first has its database. Fails if waiting for that is of no use. */
    public Future<Void> firstConnected() {
        return firstConnected.future();
    }

    @Override
    public Future<?> start() {
        every(ConnectionPool.TICK, () -> pools.all().forEach(ConnectionPool::tick));
        every(settings.checkEvery(), this::check);
        every(retention.interval(), () -> retention.run(view));
        every(SearchIndex.CHECK_EVERY, () -> searchIndex.mergeIfDue(view));
        every(RateLimitTable.EXPIRE_EVERY, () -> {
            if (view.isConnected()) {
                rateLimits.expire();
            }
        });
        check();
        store.setWriter(this::append);
        return vertx.eventBus().localConsumer(Store.REQUESTS, this::answer).completion();
    }

    @Override
    public Future<?> stop() {
        return appender.flushed().andThen(flushed -> {
            stopped = true;
            view.disconnect();
            pools.all().forEach(pool -> pool.abort(LogView.unavailable()));
        });
    }

    /**
     * Any thread may call this method. The steps that follow the write are attached before the write is queued, so they
     * run on this verticle's thread, which completes the write.
     */
    private void append(List<PreparedEntry> entries, Completable<Receipt> answer) {
        Promise<Receipt> written = Promise.promise();
        written.future()
                .compose(receipt -> duplicates.compare(entries, receipt))
                .onComplete(answer::succeed, failure -> answer.fail(forCaller(failure)));
        appender.append(entries, written);
    }

    private void onContext(Runnable task) {
        context.runOnContext(there -> task.run());
    }

    private void answer(Message<Store.Request> message) {
        Future<?> answer = Future.succeededFuture(message.body()).compose(this::carryOut);
        answer.onComplete(outcome ->
                message.reply(outcome.succeeded() ? outcome.result() : forCaller(outcome.cause()), Store.BY_REFERENCE));
    }

    private Future<Object> carryOut(Store.Request request) {
        view.requireConnected();
        if (request instanceof Store.Read read) {
            return pager.read(read.query(), read.format()).map(page -> page);
        }
        if (request instanceof Store.OnSources call) {
            return call.work().apply(new SourceTable(pools.sources)).map(result -> result);
        }
        if (request instanceof Store.OnSuspendedUsers call) {
            return call.work().apply(new SuspendedUsers(pools.sources)).map(result -> result);
        }
        if (request instanceof Store.CatchUp) {
            return follower.catchUp().map(caughtUp -> true);
        }
        if (request instanceof Store.RevocationIds asked) {
            return new RevocationTable(pools.pages, settings.timeout())
                    .ids(asked.positions())
                    .map(ids -> ids);
        }
        return rateLimits.settle(((Store.Settle) request).spent()).map(debts -> debts);
    }

    private Throwable forCaller(Throwable failure) {
        if (failure instanceof Refusal || SqlErrors.blamesData(failure)) {
            return failure;
        }
        if (SqlErrors.meansTimeout(failure)) {
            return Refusal.unavailable("the query took longer than the database allows (if it is a search, narrow it)");
        }
        outage.failed(OutageLog.describe(failure));
        return LogView.unavailable();
    }

    private void check() {
        if (migrated) {
            follower.check();
        } else if (!migrating) {
            migrating = true;
            migrations.apply(pools.maintenance, checkTimeout(settings)).onComplete(outcome -> {
                migrating = false;
                migrated = outcome.succeeded();
                if (migrated) {
                    check();
                } else {
                    checked(outcome);
                }
            });
        }
    }

    private void checked(AsyncResult<?> outcome) {
        if (outcome.succeeded()) {
            outage.worked();
            if (view.isConnected()) {
                firstConnected.tryComplete();
            }
            return;
        }
        Throwable cause = outcome.cause();
        if (stopped || (SqlErrors.needsOperator(cause) && firstConnected.tryFail(unusable(url, cause)))) {
            return;
        }
        migrated &= !SqlErrors.meansNoSchema(cause);
        // One broken connection is no outage: the next check opens another while the view is still good.
        if (!view.isFresh()) {
            lose(cause);
        }
    }

    /**
     * Marks the database as lost. Nothing is read or written until a check has compared the log with what this pod
     * knows.
     */
    private void lose(Throwable cause) {
        outage.failed(OutageLog.describe(cause));
        boolean wasConnected = view.isConnected();
        view.disconnect();
        pools.all().forEach(pool -> pool.abort(LogView.unavailable()));
        if (wasConnected) {
            announce(new LogChange.Interrupted());
        }
    }

    static StartupException unusable(DatabaseUrl url, Throwable cause) {
        return new StartupException("the database at " + url + " cannot be used: " + OutageLog.describe(cause));
    }

    private void hint(long position) {
        if (!stopped) {
            follower.hint(position);
        }
    }

    private void announce(LogChange change) {
        vertx.eventBus().publish(Store.CHANGES, change, Store.BY_REFERENCE);
    }

    /** A periodic timer would make up for a pause of the process with a burst of ticks, and so time queries out. */
    private void every(Duration interval, Runnable task) {
        vertx.setTimer(interval.toMillis(), timer -> {
            if (!stopped) {
                every(interval, task);
                task.run();
            }
        });
    }

    private static Duration checkTimeout(DatabaseSettings settings) {
        return Collections.min(List.of(settings.timeout(), MAX_CHECK_TIMEOUT));
    }
}
