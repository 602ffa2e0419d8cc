package io.nacre.client.internal.node;

import static io.nacre.client.internal.node.ClientFixture.failureOf;
import static io.nacre.client.internal.node.ScriptedCluster.serve;
import static io.nacre.client.internal.node.ScriptedCluster.written;
import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.client.NacreException;
import io.nacre.client.internal.TransferWatcher;
import io.nacre.protocol.object.Outcome;
import io.nacre.protocol.object.ReadOp;
import io.nacre.protocol.object.Request;
import io.nacre.protocol.object.Status;
import io.nacre.protocol.object.SystemMetadata;
import io.nacre.protocol.object.UploadGrid;
import io.nacre.protocol.object.Version;
import io.nacre.protocol.object.WriteOp;
import io.nacre.protocol.object.WriteResult;
import io.nacre.wire.Payload;
import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class TransferTest {
    private static final byte[] OLD = "the first version".getBytes(StandardCharsets.UTF_8);
    private static final byte[] NEW = "the second".getBytes(StandardCharsets.UTF_8);
    private static final ObjectKey KEY = ObjectKey.of("p", "a");

    private final ClientFixture fixture = new ClientFixture();
    private final ByteArrayOutputStream staged = new ByteArrayOutputStream();
    private int begun;
    private long reached;

    @Test
    void aLostUploadStartsAgain() {
        fixture.cluster.script = request -> upload(request, 2);
        var put = fixture.put("p", "a", Source.of(OLD));
        fixture.settle();
        assertThat(put).isCompleted();
        assertThat(begun).isEqualTo(3);
        assertThat(staged.toByteArray()).isEqualTo(OLD);
    }

    @Test
    void restartsAreBounded() {
        fixture.cluster.script = request -> upload(request, Integer.MAX_VALUE);
        var put = fixture.put("p", "a", Source.of(OLD));
        fixture.settle();
        assertThat(failureOf(put)).isInstanceOf(NacreException.Unavailable.class);
        assertThat(begun).isEqualTo(ClientTuning.MAX_ATTEMPTS);
    }

    @Test
    void anUploadThatStallsBeforeItsCommitIsUnavailableNotUnknown() {
        fixture.cluster.script = request ->
                request instanceof Request.Write write && write.op() instanceof WriteOp.Begin
                        ? upload(request, 0)
                        : null;
        var put = fixture.put("p", "a", Source.of(new byte[1000]));
        fixture.runPastTheDeadline();
        assertThat(failureOf(put)).isInstanceOf(NacreException.Unavailable.class);
        assertThat(fixture.cluster.received).hasSizeLessThan(12);
    }

    @Test
    void aTransferThatMovesOutlivesTheTimeOut() {
        var put = fixture.put("p", "a", Source.of(OLD));
        for (int i = 0; i < 4; i++) {
            fixture.run(Duration.ofSeconds(3));
            List<ScriptedCluster.Received> waiting = List.copyOf(fixture.cluster.received);
            fixture.cluster.received.clear();
            waiting.forEach(each -> each.reply(0, upload(each.request(), 0)));
        }
        fixture.settle();
        assertThat(put).isCompleted();
    }

    @Test
    void aReadStartsAgainWhenTheVersionChanges() {
        fixture.cluster.script = request ->
                fixture.cluster.received.size() <= 2 ? serve(get(request), 1, OLD) : serve(get(request), 2, NEW);
        var sink = new MemorySink();
        assertThat(read(sink).getNow(null).version()).isEqualTo(new Version(1, 2));
        assertThat(sink.bytes()).isEqualTo(NEW);
    }

    @Test
    void aReadRefusesAFragmentThatFailsItsChecksum() {
        fixture.cluster.script = request -> new Outcome.Found(
                new Version(1, 1), 1, 5, new byte[0], SystemMetadata.NONE, Payload.of(new byte[1]), 5);
        assertThat(failureOf(read(new MemorySink()))).isInstanceOf(NacreException.Damaged.class);
    }

    @Test
    void aReadRefusesGoodFragmentsOfABadWhole() {
        fixture.cluster.script =
                request -> serve(get(request), 1, get(request).offset() == 4 ? new byte[OLD.length] : OLD);
        assertThat(failureOf(read(new MemorySink()))).isInstanceOf(NacreException.Damaged.class);
    }

    @Test
    void concatJoinsItsSources() {
        var concat = concat(NEW, 0);
        assertThat(concat).isCompleted();
        assertThat(reached).isEqualTo(2L * NEW.length);
        assertThat(staged.toString(StandardCharsets.UTF_8)).isEqualTo("the secondthe second");
    }

    @Test
    void concatStartsAgainAfterAFailoverWithAReadUnderWay() {
        assertThat(concat(NEW, 1)).isCompleted();
        assertThat(staged.toString(StandardCharsets.UTF_8)).isEqualTo("the secondthe second");
    }

    @Test
    void concatDoesNotCommitBytesThatMissTheComposedChecksum() {
        assertThat(failureOf(concat(new byte[NEW.length], 0))).isInstanceOf(NacreException.Damaged.class);
        assertThat(fixture.cluster.received)
                .noneMatch(
                        each -> each.request() instanceof Request.Write write && write.op() instanceof WriteOp.Commit);
    }

    private CompletableFuture<WriteResult> concat(byte[] served, int uploadsToLose) {
        fixture.cluster.script = request -> {
            if (request instanceof Request.Read read) {
                return read.op() instanceof ReadOp.Get get && get.length() > 0
                        ? serve(get, 1, served)
                        : serve(new ReadOp.Get("a", 0, 0, null), 1, NEW);
            }
            return upload(request, uploadsToLose);
        };
        TransferWatcher watcher = (position, total) -> reached = position;
        var target = new WriteSpec(KEY, WriteOp.REPLACE, new byte[0], null);
        CompletableFuture<WriteResult> concat =
                fixture.submit((node, done) -> node.concat(target, List.of(KEY, KEY), watcher::watch, done));
        fixture.settle();
        return concat;
    }

    private CompletableFuture<Outcome.Found> read(Sink sink) {
        var gets = fixture.cluster.script;
        fixture.cluster.script = request ->
                ((Request.Read) request).op() instanceof ReadOp.Release ? new Outcome.Released() : gets.apply(request);
        CompletableFuture<Outcome.Found> read =
                fixture.submit((node, done) -> node.read(ReadSpec.whole(KEY), sink, done));
        fixture.settle();
        return read;
    }

    private static ReadOp.Get get(Request request) {
        return (ReadOp.Get) ((Request.Read) request).op();
    }

    private Outcome upload(Request request, int uploadsToLose) {
        WriteOp op = ((Request.Write) request).op();
        if (op instanceof WriteOp.Begin) {
            begun++;
            staged.reset();
            return new Outcome.Written(new UploadGrid(1, ClientFixture.FRAGMENT).asResult(new Version(1, 1)));
        } else if (op instanceof WriteOp.Commit commit) {
            byte[] chunks = staged.toByteArray();
            staged.reset();
            staged.writeBytes(commit.head().toArray());
            staged.writeBytes(chunks);
            staged.writeBytes(commit.tail().toArray());
        } else if (op instanceof WriteOp.Stage stage) {
            if (begun <= uploadsToLose) {
                return written(Status.UPLOAD_LOST, new byte[0]);
            }
            staged.writeBytes(stage.data().toArray());
        }
        return written(Status.OK, staged.toByteArray());
    }
}
