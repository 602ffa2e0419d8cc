package io.nacre.monitor.rules;

import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.MonitorInfo;
import io.nacre.protocol.map.Names;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.map.Pool;
import io.nacre.protocol.map.PoolSettings;
import io.nacre.protocol.map.Reshape;
import io.nacre.protocol.map.Setting;
import io.nacre.protocol.monitor.Answer.Refusal;
import io.nacre.protocol.monitor.Command;
import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;

/** What each of an operator's changes does to the map, and when it is refused. */
public final class CommandRules {
    public static final int MAX_POOLS = 256;
    public static final int MAX_PGS = 32_768;
    public static final int MAX_MONITORS = 7;

    private CommandRules() {}

    /**
     * Carries out a change.
     *
     * @param lastPoolId the highest pool id of any earlier epoch
     * @param running the monitors that the leader hears, members or not
     */
    public static ClusterMap apply(ClusterMap map, Command command, int lastPoolId, List<MonitorInfo> running)
            throws RefusedException {
        if (command instanceof Command.CreatePool create) {
            return createPool(
                    map, create, map.pools().stream().mapToInt(Pool::id).reduce(lastPoolId, Math::max) + 1);
        } else if (command instanceof Command.SetPool set) {
            return setPool(map, set);
        } else if (command instanceof Command.RemovePool remove) {
            int id = pool(map, remove.name()).id();
            return Maps.withPools(
                    map, map.pools().stream().filter(pool -> pool.id() != id).toList());
        } else if (command instanceof Command.SetConfig set) {
            Setting.Value value = valid(() -> Setting.parse(set.key(), set.value()));
            List<Setting.Value> all = Maps.put(map.config(), value, Comparator.comparing(Setting.Value::setting));
            return Maps.withConfig(
                    map,
                    all.stream()
                            .filter(each -> each.value() != each.setting().defaultValue())
                            .toList());
        } else if (command instanceof Command.AddMonitor add) {
            return addMonitor(map, add.name(), running);
        } else if (command instanceof Command.RemoveMonitor remove) {
            return removeMonitor(map, remove.name(), running);
        } else if (command instanceof Command.AcceptLoss loss) {
            return acceptLoss(map, loss);
        }
        throw new IllegalArgumentException(command + " changes nothing");
    }

    private static ClusterMap createPool(ClusterMap map, Command.CreatePool create, int id) throws RefusedException {
        String name = valid(() -> Names.check("pool", create.name()));
        PoolSettings settings = valid(create.settings()::checked);
        if (map.pool(name) != null) {
            throw new RefusedException(
                    Refusal.INVALID,
                    "pool '" + name + "' exists already",
                    "choose another name, or change it with `osdctl pool set`");
        }
        if (map.pools().size() >= MAX_POOLS
                || map.pools().stream().mapToInt(pool -> pool.pgs().size()).sum() + settings.pgs() > MAX_PGS) {
            throw new RefusedException(
                    Refusal.INVALID,
                    "a cluster holds at most " + MAX_POOLS + " pools and " + MAX_PGS + " PGs",
                    "remove a pool or ask for fewer PGs");
        }
        if (map.osds().isEmpty()) {
            throw new RefusedException(
                    Refusal.UNAVAILABLE, "no OSD has joined the cluster yet", "start the OSDs first");
        }
        return Maps.withPool(
                map,
                placeable(new Pool(
                        id,
                        name,
                        map.epoch(),
                        settings,
                        Reshape.none(settings.pgs()),
                        PgRules.create(map, id, settings))));
    }

    private static ClusterMap setPool(ClusterMap map, Command.SetPool set) throws RefusedException {
        Pool pool = pool(map, set.name());
        PoolSettings settings = valid(() -> pool.settings().with(set.key(), set.value()));
        if (settings.pgs() != pool.settings().pgs()) {
            throw new RefusedException(
                    Refusal.INVALID,
                    "the PG count of an existing pool cannot change",
                    "create a pool with --pgs " + settings.pgs() + " and copy the objects");
        }
        ClusterMap next = PgRules.settle(
                map,
                Maps.withPool(
                        map, new Pool(pool.id(), pool.name(), pool.created(), settings, pool.reshape(), pool.pgs())));
        if (settings.minSize() > pool.settings().minSize()) {
            placeable(pool(next, set.name()));
        }
        return next;
    }

    private static Pool placeable(Pool pool) throws RefusedException {
        int copies = pool.pgs().stream().mapToInt(pg -> pg.up().size()).min().orElseThrow();
        if (copies < pool.settings().minSize()) {
            throw new RefusedException(
                    Refusal.INVALID,
                    "pool '" + pool.name() + "' would need " + pool.settings().minSize()
                            + " hosts to serve, but the cluster has " + copies,
                    "add OSDs, or lower size and min-size");
        }
        return pool;
    }

    private static ClusterMap acceptLoss(ClusterMap map, Command.AcceptLoss loss) throws RefusedException {
        Pool pool = pool(map, loss.pool());
        if (loss.pg() < 0 || loss.pg() >= pool.pgs().size()) {
            throw new RefusedException(
                    Refusal.NOT_FOUND,
                    "pool '" + pool.name() + "' has no PG " + loss.pg(),
                    "use 0 to " + (pool.pgs().size() - 1));
        }
        if (map.osd(loss.osd()) == null) {
            throw new RefusedException(
                    Refusal.NOT_FOUND, "there is no osd." + loss.osd(), "`osdctl status` lists the OSDs");
        }
        PgState pg = pool.pgs().get(loss.pg());
        if (pg.acting().stream().anyMatch(map::isUp)) {
            throw new RefusedException(
                    Refusal.UNSAFE,
                    "osd." + pg.primary() + " is up and holds all of PG " + pool.pg(loss.pg()),
                    "nothing is lost, so let it recover");
        }
        if (!map.isUp(loss.osd())) {
            throw new RefusedException(
                    Refusal.UNSAFE, "osd." + loss.osd() + " is down", "start it, or name an OSD that is up");
        }
        return Maps.withPg(
                map, pool, loss.pg(), new PgState(map.epoch(), pg.up(), List.of(loss.osd()), map.epoch(), map.epoch()));
    }

    private static ClusterMap addMonitor(ClusterMap map, String name, List<MonitorInfo> running)
            throws RefusedException {
        List<MonitorInfo> waiting = running.stream()
                .filter(monitor ->
                        monitor.name().equals(name) && !map.monitors().contains(monitor))
                .toList();
        if (waiting.isEmpty()) {
            throw new RefusedException(
                    Refusal.NOT_FOUND,
                    "no monitor named " + Names.quote(name) + " waits to be admitted",
                    "start it first; `osdctl status` shows the members and who waits");
        }
        if (waiting.size() > 1) {
            throw new RefusedException(
                    Refusal.UNSAFE, waiting.size() + " monitors wait under the name " + name, "stop all but one");
        }
        List<MonitorInfo> members = Maps.put(map.monitors(), waiting.get(0), Comparator.comparing(MonitorInfo::name));
        if (members.size() > MAX_MONITORS) {
            throw new RefusedException(
                    Refusal.INVALID, "a cluster has at most " + MAX_MONITORS + " monitors", "remove one first");
        }
        return withQuorum(map, members, running);
    }

    private static ClusterMap removeMonitor(ClusterMap map, String name, List<MonitorInfo> running)
            throws RefusedException {
        List<MonitorInfo> members = map.monitors().stream()
                .filter(monitor -> !monitor.name().equals(name))
                .toList();
        if (members.size() == map.monitors().size()) {
            throw new RefusedException(
                    Refusal.NOT_FOUND, "no member is named " + Names.quote(name), "`osdctl status` lists the monitors");
        }
        return withQuorum(map, members, running);
    }

    private static ClusterMap withQuorum(ClusterMap map, List<MonitorInfo> members, List<MonitorInfo> running)
            throws RefusedException {
        long alive = members.stream().filter(running::contains).count();
        if (2 * alive <= members.size()) {
            throw new RefusedException(
                    Refusal.UNSAFE,
                    "that would leave " + alive + " of " + members.size() + " monitors running, which is no quorum",
                    "start or add another monitor first");
        }
        return Maps.withMonitors(map, members);
    }

    private static Pool pool(ClusterMap map, String name) throws RefusedException {
        Pool pool = map.pool(name);
        if (pool == null) {
            throw new RefusedException(
                    Refusal.NOT_FOUND, "there is no pool " + Names.quote(name), "`osdctl pool ls` lists the pools");
        }
        return pool;
    }

    private static <T> T valid(Supplier<T> parser) throws RefusedException {
        try {
            return parser.get();
        } catch (IllegalArgumentException e) {
            throw RefusedException.invalid(e);
        }
    }
}
