package io.nacre.wire.host;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.wire.host.AdmissionCheck.Symptoms;
import io.nacre.wire.link.Endpoint;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AdmissionCheckTest {
    private static final Symptoms FULL = new Symptoms(Endpoint.MAX_CONNECTIONS, 0, 0, null);

    @TempDir
    Path directory;

    private AdmissionCheck check;
    private int freeDescriptors = 100;

    @BeforeEach
    void create() {
        check = new AdmissionCheck(directory, count -> count <= freeDescriptors, 0);
    }

    @Test
    void theLimitOfConnectionsCountsOnlyWhileItLasts() {
        assertThat(after(AdmissionCheck.CHECKS - 1, FULL)).isEmpty();
        assertThat(after(1, new Symptoms(Endpoint.MAX_CONNECTIONS - 1, 0, 0, null)))
                .isEmpty();
        assertThat(after(AdmissionCheck.CHECKS - 1, FULL)).isEmpty();
        assertThat(after(1, FULL)).contains("it cannot take connections: all 512 are in use; close some clients");
        assertThat(after(1, new Symptoms(0, 0, 0, null))).isEmpty();
    }

    @Test
    void strangersDoNotCountTowardsTheLimit() {
        assertThat(after(AdmissionCheck.CHECKS, new Symptoms(Endpoint.MAX_CONNECTIONS, 1, 0, null)))
                .isEmpty();
    }

    @Test
    void descriptorsThatStrangersHoldCountAsFree() {
        freeDescriptors = 0;
        assertThat(after(AdmissionCheck.CHECKS, new Symptoms(20, 10, 0, null))).isEmpty();
        assertThat(after(AdmissionCheck.CHECKS, new Symptoms(20, 0, 0, null)).orElseThrow())
                .contains("out of file descriptors");
    }

    @Test
    void aeronsErrorsAreNoObstacleIfABufferCanBeMade() throws IOException {
        Files.createDirectory(directory.resolve("publications"));
        Files.createDirectory(directory.resolve("images"));
        for (int errors = 1; errors <= AdmissionCheck.CHECKS; errors++) {
            assertThat(after(1, new Symptoms(1, 0, errors, null))).isEmpty();
        }
    }

    @Test
    void aFailingAcceptAndAMissingDirectoryAreNamed() throws IOException {
        assertThat(after(AdmissionCheck.CHECKS, new Symptoms(0, 0, 0, "No buffer space"))
                        .orElseThrow())
                .contains("accept fails (No buffer space)");
        Files.delete(directory);
        assertThat(after(1, new Symptoms(0, 0, 0, null)).orElseThrow()).contains(directory + " is gone");
    }

    private Optional<String> after(int checks, Symptoms symptoms) {
        for (int i = 0; i < checks; i++) {
            check.run(0, symptoms);
        }
        return check.noLeaderReason();
    }
}
