package io.nacre.placement;

import io.nacre.placement.internal.CrushReader;
import io.nacre.placement.internal.CrushWriter;
import java.util.List;

/**
 * A topology read from Ceph's text format, as {@code crushtool -d} writes it.
 *
 * @param warnings what was changed or passed over, in order of first appearance; repeats are counted, not listed
 */
public record CrushText(Topology topology, List<Warning> warnings) {
    /** The longest text that {@link #parse} accepts, in characters. */
    public static final int MAX_LENGTH = 16 << 20;

    /**
     * Something in the text that has no effect here, or another one than in Ceph.
     *
     * @param line where it first appears, from 1
     * @param column in characters, from 1
     * @param message printable ASCII
     */
    public record Warning(int line, int column, String message) {
        @Override
        public String toString() {
            return "line " + line + ", column " + column + ": " + message;
        }
    }

    public CrushText {
        warnings = List.copyOf(warnings);
    }

    /**
     * Reads a map. A byte-order mark, any line ending and any spacing are accepted.
     *
     * @throws CrushSyntaxException at the first error
     */
    public static CrushText parse(String text) {
        return CrushReader.read(text);
    }

    /** Returns text that {@link #parse} reads back to an equal topology, and that crushtool compiles. */
    public static String format(Topology topology) {
        return CrushWriter.write(topology);
    }
}
