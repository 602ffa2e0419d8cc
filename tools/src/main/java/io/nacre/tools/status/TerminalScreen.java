package io.nacre.tools.status;

import io.nacre.tools.cli.Text;
import java.io.File;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A terminal that is redrawn in place. No mode is changed, so there is none to restore after a kill. */
public record TerminalScreen(int rows, int columns) {
    private static final TerminalScreen USUAL = new TerminalScreen(24, 80);
    private static final Pattern SIZE = Pattern.compile("([1-9]\\d{0,3}) ([1-9]\\d{1,3})\\s*");
    private static final String INDENT = "   ";

    /** The terminal at stdout with its present size, unless stdout is a pipe, a file or a dumb terminal. */
    public static Optional<TerminalScreen> atStdout() {
        try {
            String device = Files.readSymbolicLink(Path.of("/proc/self/fd/1")).toString();
            if (!device.matches("/dev/(pts/|tty).*")
                    || System.getenv().getOrDefault("TERM", "dumb").equals("dumb")) {
                return Optional.empty();
            }
            return Optional.of(measure(new File(device)));
        } catch (IOException e) {
            return Optional.empty();
        }
    }

    private static TerminalScreen measure(File device) {
        try {
            Process stty = new ProcessBuilder("stty", "size")
                    .redirectInput(device)
                    .redirectError(Redirect.DISCARD)
                    .start();
            try (var out = stty.getInputStream()) {
                Matcher size = SIZE.matcher(new String(out.readAllBytes(), StandardCharsets.US_ASCII));
                return size.matches()
                        ? new TerminalScreen(Integer.parseInt(size.group(1)), Integer.parseInt(size.group(2)))
                        : USUAL;
            }
        } catch (IOException e) {
            return USUAL;
        }
    }

    /** What replaces the screen's content with the lines, wrapped and cut so that nothing scrolls. */
    public String paint(List<String> lines) {
        List<String> fitted = new ArrayList<>();
        lines.forEach(line -> wrap(Text.printable(line), fitted));
        int room = Math.max(1, rows - 1);
        if (fitted.size() > room) {
            int hidden = fitted.size() - room + 1;
            fitted.subList(room - 1, fitted.size()).clear();
            fitted.add("(+" + hidden + " lines)");
        }
        return "\033[H" + String.join("\033[K\n", fitted) + "\033[K\n\033[J";
    }

    private void wrap(String line, List<String> into) {
        int width = columns - 1;
        String rest = line;
        while (rest.length() > width) {
            int space = rest.lastIndexOf(' ', width);
            int cut = space > width / 2 ? space : width;
            into.add(rest.substring(0, cut));
            rest = INDENT + rest.substring(cut).stripLeading();
        }
        into.add(rest);
    }
}
