package io.nacre.osd.delta;

import static org.assertj.core.api.Assertions.assertThat;

import io.nacre.merkle.Chunker;
import io.nacre.osd.store.ObjectName;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class EncodingTest {
    @Property(tries = 200, seed = "1")
    void queriesAndCandidatesSurviveTheirEncoding(@ForAll long seed, @ForAll boolean whole, @ForAll boolean large) {
        var random = new Random(seed);
        int bits = whole ? PieceHash.BITS : random.nextInt(ChallengeTerms.MIN_BITS, Long.SIZE);
        List<PieceHash> prefixes = new ArrayList<>();
        List<Candidate> candidates = new ArrayList<>();
        for (int i = random.nextInt(50), first = 0; i > 0; i--) {
            var hash = new PieceHash(random.nextLong(), random.nextLong(), random.nextInt());
            prefixes.add(hash.prefix(bits));
            int count = random.nextBoolean() ? 1 : random.nextInt(1, 5000);
            candidates.add(new Candidate(first, count, hash.rest(bits)));
            first += count == 1 && random.nextBoolean() ? 0 : count + random.nextInt(3);
        }
        var extent =
                large ? new ChallengeEntry.Extent(4096, random.nextLong(64L << 30), random.nextLong(64L << 30)) : null;
        var query = new ChallengeEntry(ObjectName.of("a"), extent, bits, prefixes);
        var out = new BitWriter();
        query.write(out);
        Candidate.write(out, candidates, bits);
        var in = new BitReader(out.toBytes());

        assertThat(ChallengeEntry.read(query.name(), in)).isEqualTo(query);
        assertThat(Candidate.read(in, bits)).isEqualTo(candidates);
    }

    @Test
    void aHashIsTheStartOfSha256() {
        assertThat(new PieceHasher().of(new byte[] {'x', 'a', 'b', 'c'}, 1, 4))
                .isEqualTo(new PieceHash(0xba7816bf8f01cfeaL, 0x414140de5dae2223L, 0xb00361a3));
    }

    @Test
    void prefixesFollowTheSizeOfWhatIsSearched() {
        var terms = new ChallengeTerms(new Chunker(128), false, 150_000_000 / 128);

        assertThat(terms.prefixBits(0, true)).isEqualTo(28);
        assertThat(terms.prefixBits(1 << 20, false)).isEqualTo(20);
        assertThat(terms.prefixBits(4096, false)).isEqualTo(ChallengeTerms.MIN_BITS);
    }
}
