package io.nacre.tools.objects;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.nacre.tools.cli.Failure;
import java.util.List;
import java.util.stream.Collectors;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;

class ScriptParserTest {
    @Test
    void quotesAsAShellDoes() {
        assertThat(ScriptParser.words("  put\t'a \"b' \"c \\\" \\d\" e\\ f g#h '' $HOME # why"))
                .containsExactly("put", "a \"b", "c \" \\d", "e f", "g#h", "", "$HOME");
    }

    @Test
    void countsBlankLinesAndComments() {
        assertThat(ScriptParser.parse("# one\n\n  \nrm p x\n", "s"))
                .containsExactly(new ScriptParser.Line(4, List.of("rm", "p", "x")));
    }

    @Test
    void refusesWhatIsAmbiguous() {
        for (String line : List.of("rm p \"x", "rm p x\\", "rm p “a b”", "rm p\u00a0x")) {
            assertThatThrownBy(() -> ScriptParser.parse("\n" + line, "s"))
                    .isInstanceOf(Failure.class)
                    .hasMessageStartingWith("s, line 2: ");
        }
    }

    @Property(seed = "1", tries = 200)
    void anyWordSurvivesQuoting(@ForAll @Size(max = 5) List<String> words) {
        String line = words.stream()
                .map(word -> "'" + word.replace("'", "'\\''") + "'")
                .collect(Collectors.joining(" "));
        assertThat(ScriptParser.words(line)).isEqualTo(words);
    }
}
