package io.nacre.tools.http;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Keeps other sites' scripts out of a server on loopback. Such a script can point its own site's name at 127.0.0.1, but
 * the browser then sends that name as the host. Any port passes, since a tunnel changes it.
 */
final class HostGuard {
    private static final Pattern HOST_AND_PORT = Pattern.compile("(\\[[^]]*]|[^:]*)(?::\\d{1,5})?");
    private static final Pattern LITERAL = Pattern.compile("\\d{1,3}(?:\\.\\d{1,3}){3}|\\[[\\p{XDigit}:.]+]");

    private HostGuard() {}

    /** {@code configured} is the host that the server was told to listen on. No name is looked up. */
    static boolean admits(String header, String configured) {
        Matcher parts = HOST_AND_PORT.matcher(header.strip().toLowerCase(Locale.ROOT));
        if (!parts.matches()) {
            return false;
        }
        String host = parts.group(1);
        return host.equals("localhost")
                || host.equalsIgnoreCase(configured)
                || LITERAL.matcher(host).matches();
    }
}
