package io.nacre.tools.admin;

import io.nacre.client.internal.Admin;
import io.nacre.client.internal.node.ObjectKey;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.Table;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "locate", description = "Show the PG and the OSDs that hold a name.")
public final class LocateCommand extends AdminCommand {
    record Document(String pg, @Nullable Integer primary, List<Integer> acting, List<Integer> up) {}

    @Parameters(index = "0", paramLabel = "POOL", description = "The pool.")
    String pool = "";

    @Parameters(index = "1", paramLabel = "NAME", description = "The object, which need not exist.")
    String name = "";

    @Override
    void run(CommandContext context, Admin admin) {
        ObjectKey key = ObjectKey.of(pool, name);
        Admin.Location location = view(context, admin).locate(key);
        List<Integer> acting = location.state().acting();
        Document document = new Document(
                location.pg().toString(),
                primary(acting),
                acting,
                location.state().up());
        context.out()
                .result(
                        document,
                        new Table("PG", "PRIMARY", "ACTING", "UP")
                                .row(document.pg(), document.primary(), osds(acting), osds(document.up()))
                                .lines());
    }
}
