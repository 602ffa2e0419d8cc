package io.nacre.placement;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CrushTextTest {
    private static final String MAP = """
            tunable choose_total_tries 50
            device 0 osd.0 class ssd
            device 1 osd.1
            device 5 spare
            type 0 osd
            type 11 root
            type 1 host
            host left { # no id
              alg tree
              item osd.0 weight 1.5 pos 0
            }
            host right {
              id -1
              id -7 class ssd
              alg tree
              hash 0
              item osd.1
            }
            root top {
              item left
              item right weight 2
              item right weight 2
            }
            rule wide {
              ruleset 4
              type erasure
              max_size 10
              step set_choose_tries 100
              step take top class ssd
              step chooseleaf indep -1 type host
              step emit
            }
            choose_args 1 { { bucket_id -1 weight_set [ [ 1.0 ] ] } }
            """;

    @Test
    void readsAMapAndFillsInWhatIsLeftOut() {
        Topology topology = CrushText.parse(MAP).topology();
        assertThat(topology.types()).containsExactly("osd", "host", "root");
        assertThat(topology.buckets().stream().map(Bucket::name)).containsExactly("right", "left", "top");
        assertThat(IntStream.of(0, 1, -1, -2).mapToObj(id -> topology.weight(id).value()))
                .containsExactly(1.5, 1.0, 2.0, 1.5);
        assertThat(topology.requireRule("4").steps())
                .containsExactly(
                        new Step.Take("top", "ssd"),
                        new Step.Choose(Step.Mode.INDEP, -1, "host", true),
                        new Step.Emit());
        assertThat(Topology.fromBytes(topology.toBytes())).isEqualTo(topology);
        assertThat(topology.withOsd(9, "new", 1, "").weight(-4)).isEqualTo(Weight.ONE);
    }

    @Test
    void warnsOnceOfEachThingThatItPassesOver() {
        List<CrushText.Warning> warnings = CrushText.parse(MAP).warnings();
        assertThat(warnings.stream().map(CrushText.Warning::line))
                .containsExactly(1, 9, 10, 14, 16, 22, 26, 27, 28, 33, 4);
        assertThat(warnings.get(1))
                .hasToString("line 9, column 7: the legacy algorithm tree loads as straw2 (2 times)");
    }

    @Test
    void lineEndsAndSpacingDoNotMatter() {
        Topology expected = CrushText.parse(MAP).topology();
        for (String text : List.of(
                "\ufeff" + MAP.replace("\n", "\r\n"),
                MAP.replace("\n", "\r"),
                MAP.replace(" ", "\t \u00a0"),
                MAP.replace(" {", "{").replace(" #", "#").strip())) {
            assertThat(CrushText.parse(text).topology()).isEqualTo(expected);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            chooseleaf    | choosleaf       | 30 |  8 | did you mean 'chooseleaf'?
            step take     | stpe take       | 29 |  3 | did you mean 'step'?
            host left     | hots left       |  8 |  1 | did you mean 'host'?
            item left     | item lefty      | 20 |  8 | did you mean 'left'?
            item left     | item top        | 20 |  8 | defined above
            take top      | take Top        | 29 | 13 | did you mean 'top'?
            weight 1.5    | wieght 1.5      | 10 | 14 | did you mean 'weight'?
            1.5           | 1,5             | 10 | 21 | such as 1.5
            1.5           | -2              | 10 | 21 | out of range
            1.5           | NaN             | 10 | 21 | such as 1.5
            device 1      | device 0        |  3 |  8 | already used
            device 5      | device 5000000000 | 4 | 8 | a device id from 0
            host right    | host left       | 12 |  6 | already defined on line 8
            ruleset 4     | ruleset four    | 25 | 11 | a rule id
            chooseleaf    | choose          | 31 |  3 | emits buckets
            step emit     | ""              | 32 |  1 | end it with 'step emit'
            "] } }"       | "] }"           | 33 |  1 | never ends
            """)
    void errorsGiveLineColumnAndRemedy(String good, String bad, int line, int column, String remedy) {
        assertThatThrownBy(() -> CrushText.parse(MAP.replace(good, bad).replace("\n", "\r\n")))
                .isInstanceOf(CrushSyntaxException.class)
                .hasMessageStartingWith("line " + line + ", column " + column + ": ")
                .hasMessageContaining(remedy);
    }

    @Test
    void refusesWhatIsNotAMap() {
        assertThatThrownBy(() -> CrushText.parse("# nothing\n")).hasMessageContaining("no buckets");
        assertThatThrownBy(() -> CrushText.parse("\0\0\1\0")).hasMessageContaining("crushtool -d");
        assertThatThrownBy(() -> CrushText.parse(" ".repeat(CrushText.MAX_LENGTH + 1)))
                .hasMessageContaining("too long");
    }

    @Property(tries = 100, seed = "2")
    void whatIsWrittenReadsBackWithoutWarnings(@ForAll long seed) {
        Random random = new Random(seed);
        Topology topology =
                Topology.initial().withBucket("r", "rack", "default").withBucket("h0", "host", "r");
        for (int osd = random.nextInt(10); osd >= 0; osd--) {
            topology = topology.withOsd(osd, "h" + random.nextInt(3), 20 * random.nextDouble(), osd < 3 ? "" : "hdd");
        }
        assertThat(CrushText.parse(CrushText.format(topology))).isEqualTo(new CrushText(topology, List.of()));
    }

    @Property(tries = 1000, seed = "3")
    void aMangledMapLoadsOrGetsOneLocatedLine(@ForAll long seed) {
        Random random = new Random(seed);
        int cut = random.nextInt(MAP.length());
        String text = MAP.substring(0, cut)
                + (char) random.nextInt(200)
                + MAP.substring(Math.min(MAP.length(), cut + random.nextInt(1 << random.nextInt(10))));
        try {
            Topology topology = CrushText.parse(text).topology();
            assertThat(CrushText.parse(CrushText.format(topology)).topology()).isEqualTo(topology);
        } catch (CrushSyntaxException e) {
            assertThat(e.getMessage()).matches("line [1-9]\\d*, column [1-9]\\d*: [ -~]+");
        }
    }
}
