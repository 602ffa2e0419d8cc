package io.nacre.tools.admin;

import io.nacre.tools.cli.Failure;

/** Reads a daemon's name, in full or as its number alone. */
final class DaemonNames {
    private DaemonNames() {}

    static String monitor(String typed) {
        return full("mon.", typed);
    }

    static String osd(String typed) {
        return full("osd.", typed);
    }

    static int osdId(String typed) {
        return Integer.parseInt(osd(typed).substring("osd.".length()));
    }

    private static String full(String prefix, String typed) {
        String number = typed.startsWith(prefix) ? typed.substring(prefix.length()) : typed;
        if (!number.matches("\\d{1,6}")) {
            throw Failure.usage("'" + typed + "' names no such daemon; write it like " + prefix + "0");
        }
        return prefix + Integer.parseInt(number);
    }
}
