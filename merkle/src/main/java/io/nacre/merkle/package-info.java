/** XOR Merkle trees, the digests that go into them, and CRC composition. Nothing here does I/O. */
@NullMarked
package io.nacre.merkle;

import org.jspecify.annotations.NullMarked;
