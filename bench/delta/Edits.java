import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;

/** Writes the made-up cases of bench/delta/run into a directory: random bytes, edited, copied and renamed. */
public class Edits {
    public static void main(String[] args) throws IOException {
        Path dir = Path.of(args[0]);
        Random random = new Random(1);
        byte[] old = new byte[32 << 20];
        random.nextBytes(old);
        write(dir.resolve("old/a"), old);
        write(dir.resolve("copied/a"), old);
        write(dir.resolve("copied/b"), old);
        write(dir.resolve("renamed/b"), old);
        for (int edits : new int[] {10, 100, 1000}) {
            // Each edit puts up to 100 new bytes in place of up to 100 old ones, and so shifts what follows.
            var edited = new ByteArrayOutputStream();
            int from = 0;
            for (int at : random.ints(edits, 0, old.length - 100).sorted().toArray()) {
                edited.write(old, from, Math.max(0, at - from));
                byte[] inserted = new byte[1 + random.nextInt(100)];
                random.nextBytes(inserted);
                edited.write(inserted);
                from = Math.max(from, at + random.nextInt(100));
            }
            edited.write(old, from, old.length - from);
            write(dir.resolve("edited-" + edits + "/a"), edited.toByteArray());
        }
    }

    private static void write(Path file, byte[] bytes) throws IOException {
        Files.createDirectories(file.getParent());
        Files.write(file, bytes);
    }
}
