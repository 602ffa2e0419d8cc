package io.nacre.client.internal.config;

import io.nacre.client.NacreException.InvalidInput;
import io.nacre.wire.Address;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads addresses as {@link Address#toString} writes them. */
public final class Addresses {
    private static final Pattern FORM = Pattern.compile("(?:\\[([\\w:.%]+)]|([\\w.-]+)):(\\d{1,5})");
    static final int MAX_PORT = 65_535;

    private Addresses() {}

    /** One spelling for the two that name the default HTTP host. */
    public static Address canonical(String host, int port) {
        return new Address(host.equalsIgnoreCase("localhost") ? "127.0.0.1" : host, port);
    }

    public static Address parse(String text) {
        Matcher form = FORM.matcher(text.strip());
        int port = form.matches() ? Integer.parseInt(form.group(3)) : 0;
        if (port < 1 || port > MAX_PORT) {
            throw new InvalidInput("'" + text + "' is not an address; write HOST:PORT, with a port from 1 to 65535");
        }
        return new Address(form.group(1) != null ? form.group(1) : form.group(2), port);
    }
}
