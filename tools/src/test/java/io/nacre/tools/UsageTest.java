package io.nacre.tools;

import static io.nacre.tools.Run.osdctl;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Bad input that is refused without a cluster. */
class UsageTest {
    @TempDir
    Path dir;

    @Test
    void suggestsTheNearestCommandAndOption() {
        osdctl("stauts").fails(2, "did you mean 'status'?");
        osdctl("pool", "craete", "p").fails(2, "did you mean 'create'?");
        osdctl("pool", "create", "p", "--tree-hieght", "3").fails(2, "did you mean '--tree-height'?");
        osdctl("pool", "set", "p", "backfil", "full").fails(2, "did you mean 'backfill'?");
        osdctl("config", "set", "recovery-rat", "1").fails(2, "did you mean 'recovery-rate'?");
        osdctl("cluster").fails(2, "up, down, ps");
    }

    @Test
    void neverSuggestsWhatDestroys() {
        String mistakes = """
                cp,mv,df,rn,rmm,truncat,cut,wrote,conct,set-mta,improt,gte,pool mv,pool rn,pool sat,mon mv,osd mv,\
                osd rn,osd put,osd drian,cluster dwon,cluster stpo,pg accept-los,store damge,crush imprt,\
                pool rm p --yse,cluster stop osd.0 --kil""";
        for (String line : mistakes.split(",", -1)) {
            Run run = osdctl((Object[]) line.split(" "));
            run.fails(2, "unknown", "--help");
            assertThat(run.err()).as(line).doesNotContain("did you mean", "one of");
        }
        for (String word : new String[] {"cp", "mv", "df", "rn", "truncat"}) {
            Run run = Run.of((word + " p a").getBytes(StandardCharsets.UTF_8), "batch", "-");
            run.fails(2, "unknown command");
            assertThat(run.err()).as(word).doesNotContain("did you mean", "one of");
        }
        osdctl("pol", "rm", "p").fails(2, "did you mean 'pool'?");
        osdctl("pol", "rm", "p", "a").fails(2, "did you mean 'pool'?");
    }

    @Test
    void aStdoutThatTakesNothingIsAFailure() throws IOException {
        OutputStream closed = OutputStream.nullOutputStream();
        closed.close();
        assertThat(Osdctl.run(InputStream.nullInputStream(), closed, OutputStream.nullOutputStream(), "--help"))
                .isEqualTo(1);
    }

    @Test
    void refusesBadValuesBeforeItLooksForTheCluster() {
        osdctl("pool", "create", "p", "--tree-height", "25").fails(2, "0 to 24");
        osdctl("put", "p", "", "-").fails(2, "0 bytes");
        osdctl("put", "p", "é".repeat(513), "-").fails(2, "1,026 bytes");
        osdctl("put", "p", "n", dir.resolve("missing")).fails(2, "no such file");
        osdctl("put", "p", "n", dir).fails(2, "is a directory");
        osdctl("get", "p", "n", dir.resolve("missing/file")).fails(2, "directory that exists");
        osdctl("write", "p", "n", "-", "--offset", "lots").fails(2, "not a size");
        osdctl("rm", "p", "n", "--if-version", "new").fails(2, "not a version");
        osdctl("import", "p", dir.resolve("missing")).fails(2, "no such file");
        osdctl("status", "--timeout", "0").fails(2, "--timeout");
        osdctl("pg", "accept-loss", "p", "0", "--osd", "1").fails(1, "--yes");
        osdctl("store", "verify", dir).fails(2, "holds no osd data");
        osdctl("cluster", "up", "--osds", "0", "--cluster", dir.resolve("c")).fails(2, "--osds");
        assertThat(dir).isEmptyDirectory();
    }

    @Test
    void takesGlobalFlagsOnEitherSide() {
        osdctl("--cluster", dir, "pool", "ls").fails(2, "no cluster at " + dir);
        osdctl("pool", "--cluster=" + dir, "ls").fails(2, "no cluster at " + dir);
        osdctl("--timeout", "1", "pool", "ls", "--cluster", dir).fails(2, "no cluster at " + dir);
    }

    @Test
    void helpNamesCommandsAndSettings() {
        assertThat(osdctl("--help").ok().out()).contains("demo", "checksum", "store");
        assertThat(osdctl("help", "pool", "create").ok().out()).contains("--log-entries", "--cluster");
    }

    @Test
    void tellsItsVersionAndCompletesEveryCommand() throws IOException {
        assertThat(osdctl("--version").ok().out()).matches("Nacre \\S+ \\(OSD format \\d+, monitor format \\d+, .*\n");
        assertThat(osdctl("--version", "--json").ok().json().get("osd_format").asInt())
                .isPositive();
        assertThat(osdctl("completion").ok().out()).contains("complete -F", "accept-loss", "--log-entries");
    }

    @Test
    void aScriptIsCheckedWholeAndErrorsNameTheLine() throws IOException {
        Path script = dir.resolve("script");
        Map<String, String> faults = Map.of(
                "rn p x",
                "only the commands on objects",
                "stta p x",
                "did you mean 'stat'?",
                "rm p 'x",
                "not closed",
                "rm p",
                "NAME",
                "put p x " + dir.resolve("missing"),
                "no such file",
                "cluster down",
                "unknown command");
        for (Map.Entry<String, String> fault : faults.entrySet()) {
            Files.writeString(script, "rm p a\r\n\r\n" + fault.getKey() + "\r\n", StandardCharsets.UTF_16);
            osdctl("batch", script).fails(2, "line 3", fault.getValue());
        }
        Run.of("get p x /dev/stdout".getBytes(StandardCharsets.UTF_8), "batch", "-", "--json")
                .fails(2, "line 1", "stdout is taken");
        Run.of("put p x -".getBytes(StandardCharsets.UTF_8), "batch", "-").fails(2, "line 1", "stdin is taken");
    }

    @Test
    void usersTextCannotDriveTheTerminal() {
        osdctl("\033[2Jx\ny").fails(2, "\\u001b[2Jx\\ny");
    }
}
