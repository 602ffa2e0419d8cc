package io.nacre.monitor.rules;

import io.nacre.protocol.map.ClusterMap;
import io.nacre.protocol.map.MonitorInfo;
import io.nacre.protocol.map.Names;
import io.nacre.protocol.map.PgState;
import io.nacre.protocol.map.Pool;
import io.nacre.protocol.map.Setting;
import io.nacre.protocol.monitor.Answer.Refusal;
import io.nacre.protocol.monitor.Command;
import java.util.Comparator;
import java.util.List;

/** What each of an operator's changes does to the map, and when it is refused. */
public final class CommandRules {

    public static final int MAX_MONITORS = 7;

    private CommandRules() {}

    /**
     * Carries out a change.
     *
     * @param running the monitors that the leader hears, members or not
     */
    public static ClusterMap apply(ClusterMap map, Command command, List<MonitorInfo> running, Layouts layouts)
            throws RefusedException {
        if (command instanceof Command.CreatePool create) {
            return PoolRules.create(map, create, map.lastPoolId() + 1, layouts);
        } else if (command instanceof Command.SetPool set) {
            return PoolRules.set(map, set, layouts);
        } else if (command instanceof Command.RemovePool remove) {
            return PoolRules.remove(map, remove.name());
        } else if (command instanceof Command.SetConfig set) {
            Setting.Value value = RefusedException.unlessValid(() -> Setting.parse(set.key(), set.value()));
            List<Setting.Value> all = MapEdits.put(map.config(), value, Comparator.comparing(Setting.Value::setting));
            List<Setting.Value> changed = all.stream()
                    .filter(each -> each.value() != each.setting().defaultValue())
                    .toList();
            return UpSets.update(map, MapEdits.withConfig(map, changed), layouts);
        } else if (command instanceof Command.AddMonitor add) {
            return addMonitor(map, add.name(), running);
        } else if (command instanceof Command.RemoveMonitor remove) {
            return removeMonitor(map, remove.name(), running);
        } else if (command instanceof Command.AcceptLoss loss) {
            return acceptLoss(map, loss);
        } else if (command instanceof Command.SetIn set) {
            return MembershipRules.setIn(map, set.osd(), set.in(), layouts);
        } else if (command instanceof Command.Drain drain) {
            return MembershipRules.drain(map, drain.osd(), layouts);
        } else if (command instanceof Command.RemoveOsd remove) {
            return MembershipRules.remove(map, remove.osd(), layouts);
        } else if (command instanceof Command.Reweight reweight) {
            return MembershipRules.reweight(map, reweight.osd(), reweight.weight(), layouts);
        } else if (command instanceof Command.ImportTopology replace) {
            return MembershipRules.importTopology(map, replace.topology(), layouts);
        }
        throw new RefusedException(
                Refusal.INVALID, command.getClass().getSimpleName() + " changes nothing", "send it as it is");
    }

    /**
     * The only way into an acting set for a copy that may lack acknowledged writes. It takes an operator's word
     * (rule 13).
     */
    private static ClusterMap acceptLoss(ClusterMap map, Command.AcceptLoss loss) throws RefusedException {
        Pool pool = PoolRules.named(map, loss.pool());
        if (loss.pg() < 0 || loss.pg() >= pool.pgs().size()) {
            throw new RefusedException(
                    Refusal.NOT_FOUND,
                    "pool '" + pool.name() + "' has no PG " + loss.pg(),
                    "use 0 to " + (pool.pgs().size() - 1));
        }
        MembershipRules.osd(map, loss.osd());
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
        return MapEdits.withPg(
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
                    "no monitor named " + Names.quote(name) + " waits to be admitted and answers at its address",
                    "start it, and open its port to the other monitors; `osdctl status` shows the members and who waits");
        }
        if (waiting.size() > 1) {
            throw new RefusedException(
                    Refusal.UNSAFE, waiting.size() + " monitors wait under the name " + name, "stop all but one");
        }
        List<MonitorInfo> members =
                MapEdits.put(map.monitors(), waiting.get(0), Comparator.comparing(MonitorInfo::name));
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
        return MapEdits.withMonitors(map, members);
    }
}
