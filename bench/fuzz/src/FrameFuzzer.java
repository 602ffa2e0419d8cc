package io.nacre.wire.link;

import io.nacre.wire.Address;
import io.nacre.wire.Clock;
import io.nacre.wire.CloseReason;
import io.nacre.wire.Connection;
import io.nacre.wire.Message;
import io.nacre.wire.Node;
import io.nacre.wire.Payload;
import io.nacre.wire.Role;
import io.nacre.wire.Schema;
import io.nacre.wire.auth.Key;
import io.nacre.wire.auth.KeySecurity;
import io.nacre.wire.codec.Codec;
import java.nio.ByteBuffer;

/**
 * Plays frames, each after a length byte, to an acceptor and to a connector. Under a real key, no input is ever
 * trusted. With the cipher taken away, so that the fuzzer gets behind it, none throws.
 */
public final class FrameFuzzer implements Link, Channel, Node, Clock {
    public record Note(String text, byte[] bytes, Payload payload) implements Message {}

    private static final Codec CODEC = new Codec(Schema.of(Schema.FIRST_ID, Note.class));
    private static final Security REAL = new KeySecurity(Key.generate());

    private final ByteBuffer frames;
    private boolean calling;
    private boolean trusted;
    private boolean closed;
    private int messages;

    private FrameFuzzer(byte[] input) {
        frames = ByteBuffer.wrap(input);
    }

    public static void fuzzerTestOneInput(byte[] input) {
        for (boolean connector : new boolean[] {false, true}) {
            FrameFuzzer stranger = new FrameFuzzer(input).play(REAL, connector);
            if (stranger.trusted || stranger.messages > 0) {
                throw new AssertionError("a peer without the key got in");
            }
            FrameFuzzer holder = new FrameFuzzer(input).play(new Unsealed(), connector);
            if (holder.messages > 0 && !holder.trusted) {
                throw new AssertionError("a message came before the handshake");
            }
        }
    }

    private FrameFuzzer play(Security security, boolean connector) {
        Endpoint endpoint = new Endpoint(this, CODEC, security, this);
        calling = !connector;
        if (connector) {
            endpoint.connect(new Address("peer", 1));
        }
        while (!closed) {
            endpoint.cycle(this);
        }
        return this;
    }

    @Override
    public int maxFrameBytes() {
        return 256;
    }

    @Override
    public Channel open(Address address) {
        return this;
    }

    @Override
    public Channel accept() {
        Channel caller = calling ? this : null;
        calling = false;
        return caller;
    }

    @Override
    public boolean hasRoom() {
        return true;
    }

    @Override
    public void send(byte[] frame, int length) {}

    @Override
    public int receive(byte[] frame) {
        int length = frames.hasRemaining() ? Math.min(frames.get() & 0xff, frames.remaining()) : 0;
        frames.get(frame, 0, length);
        return length;
    }

    @Override
    public void trust() {
        trusted = true;
    }

    @Override
    public CloseReason ending() {
        return frames.hasRemaining() ? null : CloseReason.PEER_GONE;
    }

    @Override
    public void close() {
        closed = true;
    }

    @Override
    public void onMessage(Connection connection, Message message, int bytes) {
        messages++;
        connection.send(message);
    }

    @Override
    public void onClosed(Connection connection, CloseReason reason) {}

    @Override
    public int doWork() {
        return 0;
    }

    @Override
    public long nanoTime() {
        return 0;
    }

    @Override
    public long wallMillis() {
        return 0;
    }

    private static final class Unsealed implements Security, Security.Session {
        @Override
        public Role role() {
            return Role.ADMIN;
        }

        @Override
        public byte[] freshNonce() {
            return new byte[NONCE_BYTES];
        }

        @Override
        public Session session(Role role, byte[] transcript, boolean connector) {
            return this;
        }

        @Override
        public byte[] ownProof() {
            return new byte[PROOF_BYTES];
        }

        @Override
        public boolean isPeerProof(byte[] proof) {
            return proof[0] == 0;
        }

        @Override
        public void seal(long sequence, Payload plain, byte[] frame, int offset) {
            plain.copyTo(frame, offset);
        }

        @Override
        public boolean open(long sequence, byte[] frame, int offset, int length, byte[] plain, int at) {
            System.arraycopy(frame, offset, plain, at, length);
            return frame[offset + length] == 0;
        }
    }
}
