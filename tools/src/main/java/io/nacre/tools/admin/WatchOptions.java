package io.nacre.tools.admin;

import io.nacre.client.NacreException;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.Output;
import io.nacre.tools.status.TerminalScreen;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options and the loop of a command that can repeat itself. */
final class WatchOptions {
    private static final double MIN_SECONDS = 0.1;
    private static final double MAX_SECONDS = 3600;

    /** One result, for programs and for people. */
    record Frame(Object document, List<String> lines) {}

    @Option(
            names = "--watch",
            description =
                    "Repeat until interrupted: in place on a terminal, else frame after frame, or a JSON document a line.")
    boolean on;

    @Option(names = "--interval", paramLabel = "SECONDS", description = "The pause between frames (default: 1).")
    @Nullable
    Double interval;

    @Option(names = "--count", paramLabel = "N", description = "Stop after so many frames.")
    @Nullable
    Long count;

    void check() {
        if (!on && (interval != null || count != null)) {
            throw Failure.usage("--interval and --count belong to --watch; add it, or leave them out");
        }
        if (interval != null && !(interval >= MIN_SECONDS && interval <= MAX_SECONDS)) {
            throw Failure.usage("--interval cannot be " + interval + "; use 0.1 to 3600 seconds");
        }
        if (count != null && count < 1) {
            throw Failure.usage("--count cannot be " + count + "; use 1 or more");
        }
    }

    void show(CommandContext context, Supplier<Frame> frames) {
        Output out = context.out();
        if (!on) {
            Frame frame = frames.get();
            out.result(frame.document, frame.lines);
            return;
        }
        for (long shown = 1; ; shown++) {
            boolean last = count != null && shown == count;
            try {
                if (!print(out, frames.get())) {
                    return;
                }
            } catch (NacreException.Unavailable e) {
                // An outage is what one watches for, so only a first or last frame that is missing ends the command.
                if (shown == 1 || last) {
                    throw e;
                }
                String reason = Failure.of(e).reason();
                if (!print(out, new Frame(new Silence(reason), List.of("no answer: " + reason)))) {
                    return;
                }
            }
            if (last || Thread.currentThread().isInterrupted()) {
                return;
            }
            LockSupport.parkNanos((long) ((interval == null ? 1 : interval) * 1e9));
        }
    }

    /** The document of a frame for which no monitor answered. */
    private record Silence(String error) {}

    /** Returns false once nobody reads, as after {@code | head}. */
    private static boolean print(Output out, Frame frame) {
        List<String> lines = new ArrayList<>();
        lines.add("time      " + Instant.now().truncatedTo(ChronoUnit.SECONDS));
        lines.addAll(frame.lines);
        Optional<TerminalScreen> screen = out.json() ? Optional.empty() : TerminalScreen.atStdout();
        try {
            if (screen.isPresent()) {
                out.data().write(screen.get().paint(lines).getBytes(StandardCharsets.UTF_8));
            } else {
                lines.add("");
                out.result(frame.document, lines);
            }
            return true;
        } catch (IOException | Failure closed) {
            return false;
        }
    }
}
