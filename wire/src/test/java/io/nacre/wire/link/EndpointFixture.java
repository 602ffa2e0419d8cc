package io.nacre.wire.link;

import io.nacre.wire.Address;
import io.nacre.wire.Clock;
import io.nacre.wire.CloseReason;
import io.nacre.wire.Connection;
import io.nacre.wire.Message;
import io.nacre.wire.Node;
import io.nacre.wire.Payload;
import io.nacre.wire.Schema;
import io.nacre.wire.codec.Codec;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;

/** An endpoint with a real key, whose frames the test carries by hand. */
final class EndpointFixture implements Link, Node, Clock {
    record Text(String text) implements Message {}

    record Bulk(Payload bytes) implements Message {}

    /** Both directions of one channel, laid open. */
    static final class Port implements Channel {
        final ArrayDeque<byte[]> in = new ArrayDeque<>();
        final ArrayDeque<byte[]> out = new ArrayDeque<>();
        boolean trusted;
        boolean closed;
        boolean full;
        CloseReason ending;

        @Override
        public boolean hasRoom() {
            return !full;
        }

        @Override
        public void send(byte[] frame, int length) {
            out.add(Arrays.copyOf(frame, length));
        }

        @Override
        public int receive(byte[] frame) {
            byte[] next = in.isEmpty() ? new byte[0] : in.remove();
            System.arraycopy(next, 0, frame, 0, next.length);
            return next.length;
        }

        @Override
        public void trust() {
            trusted = true;
        }

        @Override
        public CloseReason ending() {
            return ending;
        }

        @Override
        public void close() {
            closed = true;
        }
    }

    static final Schema SCHEMA = Schema.of(Schema.FIRST_ID, Text.class, Bulk.class);

    final Endpoint endpoint;
    final List<Object> events = new ArrayList<>();
    private final ArrayDeque<Port> callers = new ArrayDeque<>();
    private final int frameBytes;
    Port port;
    Connection lastHeard;
    long nowNs;

    EndpointFixture(Security security, Schema schema) {
        this(security, schema, 256);
    }

    EndpointFixture(Security security, Schema schema, int frameBytes) {
        this.frameBytes = frameBytes;
        endpoint = new Endpoint(this, new Codec(schema), security, this);
    }

    Port ring() {
        port = new Port();
        callers.add(port);
        return port;
    }

    void cycle() {
        endpoint.cycle(this);
    }

    /** Takes the frames, and returns those that it then sent. */
    List<byte[]> take(Collection<byte[]> frames) {
        port.in.addAll(frames);
        do {
            cycle();
        } while (!port.in.isEmpty() && !port.closed);
        List<byte[]> sent = List.copyOf(port.out);
        port.out.clear();
        return sent;
    }

    List<byte[]> sent() {
        return take(List.of());
    }

    long count(Counter counter) {
        return endpoint.counters().get(counter);
    }

    @Override
    public int maxFrameBytes() {
        return frameBytes;
    }

    @Override
    public Channel open(Address address) {
        port = new Port();
        return port;
    }

    @Override
    public Channel accept() {
        return callers.poll();
    }

    @Override
    public void onMessage(Connection connection, Message message, int bytes) {
        lastHeard = connection;
        events.add(message instanceof Text text ? text.text : message);
    }

    @Override
    public void onClosed(Connection connection, CloseReason reason) {
        events.add(reason);
    }

    @Override
    public int doWork() {
        return 0;
    }

    @Override
    public long nanoTime() {
        return nowNs;
    }

    @Override
    public long wallMillis() {
        return 0;
    }
}
