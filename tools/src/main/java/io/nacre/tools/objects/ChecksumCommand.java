package io.nacre.tools.objects;

import io.nacre.client.AsyncNacreClient;
import io.nacre.tools.cli.CommandContext;
import io.nacre.tools.cli.Failure;
import io.nacre.tools.cli.SizeConverter;
import io.nacre.tools.objects.ObjectOperation.Result;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;
import java.util.zip.Checksum;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "checksum", description = "Show an object's CRC, as any other tool computes it from the file.")
final class ChecksumCommand extends ObjectCommand {
    enum Type {
        CRC32C,
        CRC32
    }

    record Compared(String checksum, String local, boolean equal) {}

    @Mixin
    ObjectArguments target = new ObjectArguments();

    @Option(
            names = "--length",
            paramLabel = "N",
            converter = SizeConverter.class,
            description = "Only of the first N bytes.")
    @Nullable
    Long length;

    @Option(names = "--type", paramLabel = "TYPE", description = "crc32c (default), or crc32, which reads the data.")
    Type type = Type.CRC32C;

    @Option(names = "--local", paramLabel = "FILE", description = "Compare with this file; exit 1 if they differ.")
    @Nullable
    Path local;

    @Override
    ObjectOperation plan(CommandContext context) {
        Query query = new Query(target.id(), type, length);
        Path file = local;
        if (file == null) {
            return ObjectOperation.of(client ->
                    query.remote(client).thenApply(crc -> Result.answer(Map.of("checksum", crc), List.of(crc))));
        }
        return new ObjectOperation(
                file, null, false, client -> query.remote(client).thenApply(crc -> compare(query, crc, file)));
    }

    private static Result compare(Query query, String remote, Path file) {
        String local = query.local(file);
        Compared compared = new Compared(remote, local, remote.equals(local));
        Result result = Result.answer(
                compared, List.of(remote + (compared.equal() ? ", the same as " : ", but " + local + " for ") + file));
        return compared.equal()
                ? result
                : result.faulty(Failure.failed(
                        "'" + query.id().name() + "' differs from '" + file + "'; 'put' or 'get' makes them equal"));
    }

    private record Query(
            ObjectArguments.Id id, Type type, @Nullable Long length) {
        CompletableFuture<String> remote(AsyncNacreClient client) {
            CompletableFuture<Integer> crc = switch (type) {
                case CRC32C ->
                    length == null
                            ? client.checksum(id.pool(), id.name())
                            : client.checksum(id.pool(), id.name(), length);
                case CRC32 ->
                    length == null ? client.crc32(id.pool(), id.name()) : client.crc32(id.pool(), id.name(), length);
            };
            return crc.thenApply(value -> HexFormat.of().toHexDigits(value.intValue()));
        }

        String local(Path file) {
            Checksum crc = type == Type.CRC32 ? new CRC32() : new CRC32C();
            byte[] buffer = new byte[64 << 10];
            long left = length == null ? Long.MAX_VALUE : length;
            try (InputStream in = Files.newInputStream(file)) {
                for (int read;
                        (read = in.readNBytes(buffer, 0, (int) Math.min(buffer.length, left))) > 0;
                        left -= read) {
                    crc.update(buffer, 0, read);
                }
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
            return HexFormat.of().toHexDigits((int) crc.getValue());
        }
    }
}
