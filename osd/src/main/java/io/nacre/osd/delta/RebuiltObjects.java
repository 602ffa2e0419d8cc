package io.nacre.osd.delta;

import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.store.ObjectState;
import java.util.List;

/**
 * What a patch yields.
 *
 * @param objects small ones, to install
 * @param chunks of large ones, to stage
 * @param failed the positions in the challenge that did not come to their checksums, or that the primary withdrew
 */
public record RebuiltObjects(List<ObjectState> objects, List<PrimaryMessage.Chunks> chunks, List<Integer> failed) {}
