package io.nacre.placement;

/** An error in a map's text. The message is one line of printable ASCII: position, cause and remedy. */
public final class CrushSyntaxException extends IllegalArgumentException {
    private final int line;
    private final int column;

    public CrushSyntaxException(int line, int column, String problem) {
        super("line " + line + ", column " + column + ": " + problem);
        this.line = line;
        this.column = column;
    }

    /** Returns the line, from 1. */
    public int line() {
        return line;
    }

    /** Returns the column in characters, from 1. */
    public int column() {
        return column;
    }
}
