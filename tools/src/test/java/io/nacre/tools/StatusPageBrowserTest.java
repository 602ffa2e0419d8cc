package io.nacre.tools;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.tools.cluster.LocalCluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** The status page of a real cluster, in Chromium. It leaves its screenshots in {@code target/screenshots}. */
@EnabledIfSystemProperty(named = "nacre.browser", matches = "true")
class StatusPageBrowserTest {
    private static final Path SHOTS = Path.of("target", "screenshots");
    private static final String MARKUP = "<img src=x onerror=document.title=1></script>";
    /** Sets {@code shrunk} once a strip that the search had thinned out is drawn with half as many cells. */
    private static final String WATCH_STRIPS = """
            (most => new MutationObserver(() => document.querySelectorAll('.healing').forEach(strip => {
              const pg = strip.querySelector('strong').textContent;
              const runs = [...strip.querySelector('path').getAttribute('d').matchAll(/M(\\d+) 0H(\\d+)/g)];
              const cells = runs.reduce((sum, run) => sum + (run[2] - run[1]), 0);
              if (cells < 512) most[pg] = Math.max(most[pg] ?? 0, cells);
              window.shrunk ||= cells > 0 && cells < most[pg] / 2;
            })).observe(document.getElementById('strips'), {childList: true}))({})""";

    @TempDir
    Path dir;

    private LocalCluster cluster;
    private Browser browser;

    @Test
    void showsAnOutageItsRecoveryAndALostQuorum() throws IOException {
        try (Browser chromium = new Browser(dir);
                LocalCluster local = LocalCluster.throwaway(3, 2, Duration.ofSeconds(90))) {
            browser = chromium;
            cluster = local;
            cluster.up();
            osdctl("pool", "create", "photos", "--pgs", "8", "--log-entries", "0");
            write(0, 1000);
            browser.start();
            browser.emulate(1000, "light");
            String leader = cluster.waitClean().leader();
            String follower = "mon.0".equals(leader) ? "mon.1" : "mon.0";

            browser.open(cluster.daemon(follower).httpUrl());
            browser.awaitText(leader + " leads");
            browser.screenshot(SHOTS.resolve("follower.png"));
            browser.open(browser.eval("document.getElementById('leader').href").asText());
            browser.awaitText("Healthy");
            assertThat(browser.text()).contains("photos", "8 clean", "osd.2");

            followARecovery();
            assertThat(browser.console()).isEmpty();
            assertThat(browser.eval("performance.getEntriesByType('resource').map(entry => entry.name)"))
                    .isNotEmpty()
                    .allMatch(
                            name -> name.asText().equals(cluster.daemon(leader).httpUrl() + "/status.json"));

            cluster.crash(follower);
            browser.awaitText("No quorum");
            assertThat(browser.text())
                    .contains("hears 1 of 2 monitors", "8 unknown")
                    .doesNotContain("0 objects");
            assertThat(Web.get(cluster.daemon(leader).httpUrl() + "/healthz").status())
                    .isEqualTo(503);
            browser.screenshot(SHOTS.resolve("no-quorum.png"));
            cluster.crash(leader);
            browser.awaitText("does not answer (");
            showAHostileAndLargePool();
        }
    }

    private void followARecovery() throws IOException {
        cluster.kill("osd.2");
        browser.awaitText("osd.2 is down");
        browser.awaitText("8 degraded");
        write(1000, 2400);
        // So slow that the page is sure to see the recovery.
        osdctl("config", "set", "recovery-rate", "32KiB");
        osdctl("config", "set", "max-backfills", "3");
        browser.eval(WATCH_STRIPS);
        cluster.start("osd.2");
        browser.await("window.shrunk");
        browser.screenshot(SHOTS.resolve("recovery-light.png"));
        osdctl("recovery", "pause");
        browser.awaitText("→ osd.2 · merkle");
        assertThat(osdctl("pg", "tree", "photos").out()).contains("-> osd.2 by merkle", "(>) ");

        String background = "getComputedStyle(document.body).backgroundColor";
        String light = browser.eval(background).asText();
        browser.emulate(420, "dark");
        assertThat(browser.eval(background).asText()).isNotEqualTo(light);
        assertThat(browser.eval("document.documentElement.scrollWidth").asInt()).isEqualTo(420);
        browser.screenshot(SHOTS.resolve("recovery-dark-narrow.png"));
        browser.emulate(1000, "dark");

        osdctl("config", "set", "recovery-rate", "0");
        osdctl("recovery", "resume");
        browser.awaitText("Healthy");
        assertThat(browser.text()).doesNotContain("dirty");
    }

    /** The monitors refuse such names, so the page is handed them directly. */
    private void showAHostileAndLargePool() throws IOException {
        browser.eval("""
                (status => {
                  const pool = status.cluster.pools[0];
                  const looks = ['clean', 'recovering', 'waiting', 'degraded', 'peering', 'down', 'unknown'];
                  pool.name = status.cluster.summary.osds[0].note = status.monitor = '%1$s';
                  status.cluster.summary.problems = ['%1$s `%1$s`'];
                  pool.grid = Array.from({length: 4096}, (_, i) => i * i %% 37 < 6 ? 1 + i %% 6 : 0);
                  pool.states = looks.map((look, i) => ({state: look, look, pgs: pool.grid.filter(n => n == i).length}));
                  pool.acting = pool.grid.map(() => [0, 1, 2]);
                  window.fetch = async () => new Response(JSON.stringify(status));
                })(JSON.parse(document.getElementById('first').textContent))""".formatted(MARKUP));
        browser.awaitText("4,096 PGs");
        assertThat(browser.text()).contains(MARKUP).doesNotContain("does not answer");
        assertThat(browser.eval("document.images.length").asInt()).isZero();
        assertThat(browser.eval("document.querySelectorAll('.grid .pg').length").asInt())
                .isEqualTo(4096);
        browser.screenshot(SHOTS.resolve("4096-pgs.png"));
    }

    private void write(int first, int count) throws IOException {
        Path files = Files.createDirectory(dir.resolve("files-" + first));
        for (int i = first; i < first + count; i++) {
            Files.write(files.resolve("photo-" + i), new byte[512]);
        }
        osdctl("import", "photos", files);
    }

    private Run osdctl(Object... args) {
        return Run.osdctl(Stream.concat(Stream.of(args), Stream.of("--cluster", cluster.dir()))
                        .toArray())
                .ok();
    }
}
