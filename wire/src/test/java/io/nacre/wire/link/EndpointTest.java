package io.nacre.wire.link;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.wire.Address;
import io.nacre.wire.CloseReason;
import io.nacre.wire.Connection;
import io.nacre.wire.Message;
import io.nacre.wire.Role;
import io.nacre.wire.Schema;
import io.nacre.wire.auth.Key;
import io.nacre.wire.auth.KeySecurity;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class EndpointTest {
    private static final Address ANYWHERE = new Address("server", 1);
    private static final int VERSION_AT = 5;
    private static final int ROLE_AT = 6;

    record Unknown() implements Message {}

    private final Key key = Key.generate();
    private final EndpointFixture server = new EndpointFixture(new KeySecurity(key), EndpointFixture.SCHEMA);
    private final EndpointFixture client = new EndpointFixture(
            new KeySecurity(key.derive(Role.CLIENT)), EndpointFixture.SCHEMA.plus(Schema.of(99, Unknown.class)));
    private Connection connection;

    @Test
    void smallMessagesShareAFrameAndAnyMessageMaySpanFrames() {
        connect();
        assertThat(say("one", "two", "three")).hasSize(1);
        connect();
        String[] texts = IntStream.range(0, 600).mapToObj("x"::repeat).toArray(String[]::new);
        server.take(say(texts));
        while (connection.queuedBytes() > 0) {
            server.take(client.sent());
        }
        assertThat(server.events).containsExactly((Object[]) texts);
    }

    @Test
    void replayedAlteredReflectedAndForeignFramesAreDroppedAndCounted() {
        connect();
        List<byte[]> foreign = say("foreign");
        connect();
        byte[] frame = say("secret").get(0);
        assertThat(new String(frame, StandardCharsets.ISO_8859_1)).doesNotContain("secre");
        server.take(foreign);
        assertThat(server.count(Counter.DROPPED_FORGED)).isOne();
        client.take(List.of(frame));
        assertThat(client.count(Counter.DROPPED_FORGED)).isOne();
        for (int at = 0; at < frame.length; at++) {
            byte[] altered = frame.clone();
            altered[at] ^= 1;
            server.take(List.of(altered, Arrays.copyOf(frame, Math.max(1, at))));
        }
        assertThat(server.count(Counter.DROPPED_FORGED) + server.count(Counter.DROPPED_MALFORMED))
                .isEqualTo(1 + 2L * frame.length);

        server.take(List.of(frame, frame));
        assertThat(server.count(Counter.DROPPED_REPLAYED)).isOne();
        assertThat(server.events).containsExactly("secret");
        assertThat(client.events).isEmpty();
    }

    @Test
    void aRecordedHandshakeOpensNothing() {
        List<byte[]> recorded = new ArrayList<>(connect());
        recorded.addAll(say("again"));
        EndpointFixture.Port replay = server.ring();
        server.take(recorded);
        assertThat(replay.trusted).isFalse();
        assertThat(replay.closed).isTrue();
        assertThat(server.events).isEmpty();
    }

    @Test
    void aClientKeyCannotClaimAHigherRole() {
        Security honest = new KeySecurity(key.derive(Role.CLIENT));
        EndpointFixture liar = new EndpointFixture(
                new Security() {
                    @Override
                    public Role role() {
                        return Role.DAEMON;
                    }

                    @Override
                    public byte[] freshNonce() {
                        return honest.freshNonce();
                    }

                    @Override
                    public Session session(Role role, byte[] transcript, boolean connector) {
                        assertThat(transcript[ROLE_AT]).isEqualTo((byte) 2);
                        return honest.session(Role.CLIENT, transcript, connector);
                    }
                },
                EndpointFixture.SCHEMA);
        liar.endpoint.connect(ANYWHERE);
        server.ring();
        server.take(liar.take(server.take(liar.sent())));
        assertThat(server.port.trusted).isFalse();
        assertThat(server.endpoint.counters().closed(CloseReason.UNAUTHORISED)).isOne();
    }

    @Test
    void aListenerWithALowerKeyCannotPoseAsADaemon() {
        server.endpoint.connect(ANYWHERE);
        client.ring();
        server.take(client.take(server.sent()));
        assertThat(server.events).containsExactly(CloseReason.UNAUTHORISED);
    }

    @Test
    void anotherVersionIsToldOursAndRefused() {
        client.endpoint.connect(ANYWHERE);
        List<byte[]> hello = client.sent();
        hello.get(0)[VERSION_AT]++;
        server.ring();
        List<byte[]> answer = server.take(hello);
        assertThat(server.endpoint.counters().closed(CloseReason.INCOMPATIBLE)).isOne();
        answer.get(0)[VERSION_AT]++;
        client.take(answer);
        assertThat(client.events).containsExactly(CloseReason.INCOMPATIBLE);
    }

    @Test
    void aRefusalNamesBothVersionsAndWhoMustUpgrade() {
        var connector = new EndpointFixture.Port();
        var unused = new Handshake(connector, new KeySecurity(key), true);
        byte[] hello = connector.out.remove();
        hello[VERSION_AT] = 1;
        var acceptor = new Handshake(new EndpointFixture.Port(), new KeySecurity(key), false);
        assertThat(acceptor.onFrame(hello, hello.length)).isEqualTo(Handshake.Step.INCOMPATIBLE);
        assertThat(acceptor.describeMismatch()).contains("version 1 and this process speaks 2; upgrade it");
    }

    @Test
    void theVersionOfTheFirstReleaseIsRefused() {
        client.endpoint.connect(ANYWHERE);
        List<byte[]> hello = client.sent();
        hello.get(0)[VERSION_AT] = 1;
        server.ring();
        server.take(hello);
        assertThat(server.endpoint.counters().closed(CloseReason.INCOMPATIBLE)).isOne();
    }

    @Test
    void aKeepAliveRevealsTheLossOfTheLastFrame() {
        connect();
        server.take(say("kept"));
        say("lost");
        client.nowNs += Endpoint.KEEP_ALIVE_NS;
        server.take(client.sent());
        assertThat(server.events).containsExactly("kept", CloseReason.BROKEN);
    }

    @Test
    void nothingFollowsAnUndecodableMessage() {
        connect();
        connection.send(new EndpointFixture.Text("before"));
        connection.send(new Unknown());
        server.take(say("after"));
        assertThat(server.events).containsExactly("before", CloseReason.BROKEN);
    }

    @Test
    void strangersAreBoundedAndKeepNobodyOut() {
        List<EndpointFixture.Port> strangers = new ArrayList<>();
        for (int i = 0; i < 1000; i++) {
            strangers.add(server.ring());
            server.cycle();
        }
        assertThat(strangers).filteredOn(port -> !port.closed).hasSize(Endpoint.MAX_CONNECTIONS);
        connect();
        server.take(say("welcome"));
        assertThat(server.events).containsExactly("welcome");
        for (int i = 0; i < 40; i++) {
            server.nowNs += Endpoint.TIMEOUT_NS / 30;
            server.cycle();
        }
        assertThat(strangers).allMatch(port -> port.closed && !port.trusted);
    }

    @Test
    void aForgedFrameLeavesNoTraceInTheMessageThatItInterrupts() {
        connect();
        String text = "0123456789".repeat(90);
        List<byte[]> frames = say(text);
        byte[] altered = frames.get(1).clone();
        altered[20] ^= 1;
        server.take(List.of(frames.get(0), altered));
        server.take(frames.subList(1, frames.size()));
        assertThat(server.count(Counter.DROPPED_FORGED)).isOne();
        assertThat(server.events).containsExactly(text);
    }

    @Test
    void anImpossibleLengthEndsTheStream() {
        Inbox inbox = new Inbox(new AssemblyRoom(), (bytes, offset, length, own) -> true);
        assertThat(inbox.feed(new byte[] {127, 0, 0, 0}, 4)).isFalse();
    }

    @Test
    void anIdleProcessSleepsUntilItsNextKeepAliveAndStillTimesItsPeerOut() {
        connect();
        client.nowNs += Endpoint.KEEP_ALIVE_NS / 5;
        client.cycle();
        assertThat(client.endpoint.planSleep()).isEqualTo(Endpoint.KEEP_ALIVE_NS / 5 * 4);
        int keepAlives = 0;
        while (client.events.isEmpty()) {
            client.nowNs += client.endpoint.planSleep();
            keepAlives += client.sent().size();
        }
        assertThat(keepAlives).isEqualTo(6);
        assertThat(client.nowNs).isEqualTo(Endpoint.TIMEOUT_NS + Endpoint.KEEP_ALIVE_NS);
    }

    /** Returns what the client said in the handshake. */
    private List<byte[]> connect() {
        connection = client.endpoint.connect(ANYWHERE);
        server.ring();
        List<byte[]> hello = client.sent();
        List<byte[]> proof = client.take(server.take(hello));
        server.take(proof);
        return List.of(hello.get(0), proof.get(0));
    }

    private List<byte[]> say(String... texts) {
        for (String text : texts) {
            connection.send(new EndpointFixture.Text(text));
        }
        return client.sent();
    }
}
