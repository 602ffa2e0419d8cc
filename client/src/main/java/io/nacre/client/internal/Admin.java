package io.nacre.client.internal;

import io.nacre.client.NacreClient;
import io.nacre.client.NacreException;
import io.nacre.client.ObjectInfo;
import io.nacre.client.internal.node.MonitorClient;
import io.nacre.client.internal.node.ObjectKey;
import io.nacre.client.internal.node.ReadSpec;
import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.PgId;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.map.Pool;
import io.nacre.protocol.monitor.Answer;
import io.nacre.protocol.monitor.ClusterStatus;
import io.nacre.protocol.monitor.Command;
import io.nacre.protocol.monitor.PgReport;
import io.nacre.protocol.monitor.RecoveryRecord;
import io.nacre.protocol.object.Outcome;
import io.nacre.protocol.object.ReadOp;
import io.nacre.wire.Role;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What {@code osdctl} needs beyond the public API. Calls block, and fail with {@link NacreException}. */
public final class Admin {
    /** Where an object lives. */
    public record Location(PgId pg, PgState state) {}

    private static final int NO_QUORUM_REPORT_SECONDS = 2;

    private static volatile @Nullable Function<NacreClient, JobRunner> engines;

    private final JobRunner runner;

    private Admin(JobRunner runner) {
        this.runner = runner;
    }

    /** Shares the client's connections, and ends with it. */
    public static Admin of(NacreClient client) {
        return new Admin(Objects.requireNonNull(engines).apply(client));
    }

    /** How {@link NacreClient} lends its job runner without showing it to users. */
    public static void register(Function<NacreClient, JobRunner> accessor) {
        engines = accessor;
    }

    /** The watcher hears of all the client's later transfers, so it suits a client that makes only one. */
    public void watch(TransferWatcher transfers) {
        runner.watch(transfers);
    }

    /** Runs a monitor command. A refusal is thrown, as the exception with the matching exit code. */
    public Answer command(Command command) {
        Answer answer = runner.run(jobs -> new ClientJob<Answer>(
                command.needs() != Role.CLIENT,
                0,
                null,
                (node, done) -> node.monitors().ask(command, done)));
        if (answer instanceof Answer.Refused refused) {
            throw switch (refused.kind()) {
                case INVALID -> new NacreException.InvalidInput(refused.message());
                case NOT_FOUND -> new NacreException.NoSuchPool(refused.message());
                case UNSAFE -> new NacreException(refused.message());
                case UNAUTHORISED -> new NacreException.NotAuthorised(refused.message());
                case UNAVAILABLE -> new NacreException.Unavailable(refused.message());
            };
        }
        return answer;
    }

    public ClusterStatus status() {
        return (ClusterStatus) command(new Command.GetStatus());
    }

    public List<RecoveryRecord> history() {
        return ((Answer.History) command(new Command.GetHistory())).records();
    }

    /** A map no older than any that was committed before this call. It needs a quorum. */
    public ClusterMap map() {
        return runner.run(jobs ->
                ClientJob.<ClusterMap>reading((node, done) -> node.monitors().freshMap(done)));
    }

    /** The map for a command that only shows it. Without a quorum it comes within seconds, and may be old. */
    public MapView view() {
        ClusterStatus status = status();
        Optional<ClusterMap> heard = runner.run(jobs -> ClientJob.<Optional<ClusterMap>>reading(
                (node, done) -> done.succeed(Optional.ofNullable(node.monitors().map()))));
        ClusterMap map = status.quorum()
                ? heard.filter(known -> known.epoch() >= status.epoch()).orElseGet(this::map)
                : heard.orElseThrow(
                        () -> new NacreException.Unavailable(status.problems().get(0)));
        return new MapView(map, status);
    }

    /** The pool on a fresh map. */
    public Pool pool(String name) {
        Pool pool = map().pool(name);
        if (pool == null) {
            throw MonitorClient.noSuchPool(name);
        }
        return pool;
    }

    public Location locate(String poolName, String name) {
        return view().locate(ObjectKey.of(poolName, name));
    }

    /** Asks each PG's primary for its report, all at once. Empty where the map shows none up, or none answers in time. */
    public List<Optional<PgReport>> describe(String poolName) {
        return describe(view(), poolName);
    }

    /** The same on a map that the caller has. */
    public List<Optional<PgReport>> describe(MapView view, String poolName) {
        Pool pool = view.pool(poolName);
        List<CompletableFuture<Optional<PgReport>>> reports = new ArrayList<>();
        for (int index = 0; index < pool.pgs().size(); index++) {
            CompletableFuture<Optional<PgReport>> report =
                    view.map().isUp(pool.pgs().get(index).primary())
                            ? ask(poolName, pool.pg(index), new ReadOp.Describe())
                                    .handle((outcome, failure) -> outcome instanceof Outcome.Described described
                                            ? Optional.of(described.report())
                                            : Optional.empty())
                            : CompletableFuture.completedFuture(Optional.empty());
            // Without a quorum nobody marks a dead primary down or replaces it, so waiting for it is no use.
            reports.add(
                    view.status().quorum()
                            ? report
                            : report.completeOnTimeout(Optional.empty(), NO_QUORUM_REPORT_SECONDS, TimeUnit.SECONDS));
        }
        return reports.stream().map(CompletableFuture::join).toList();
    }

    /** Gets an object into a file, and leaves it to the caller to sync the directory, once for many files. */
    public CompletableFuture<ObjectInfo> download(String pool, String name, Path file) {
        return runner.submit(jobs -> jobs.download(ReadSpec.whole(ObjectKey.of(pool, name)), file, false));
    }

    /** Sends any read to a PG's primary, retrying like any other. */
    public CompletableFuture<Outcome> ask(String pool, PgId pg, ReadOp op) {
        return runner.submit(
                jobs -> ClientJob.<Outcome>reading((node, done) -> node.ask(pool, pg.firstHash(), op, done)));
    }
}
