/**
 * XOR Merkle trees, the digests that go into them, CRC composition and content-defined chunking. Nothing here does I/O.
 */
@NullMarked
package io.nacre.merkle;

import org.jspecify.annotations.NullMarked;
