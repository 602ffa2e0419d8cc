package io.nacre.osd.delta;

import io.nacre.osd.peer.PrimaryMessage;
import io.nacre.osd.store.ObjectState;
import java.util.List;

/**
 * What a patch yields.
 *
 * @param objects the small objects, to be installed
 * @param chunks the chunks of large objects, to be staged
 * @param failed the positions of the entries that failed their checksums, or that the primary withdrew
 */
public record RebuiltObjects(List<ObjectState> objects, List<PrimaryMessage.Chunks> chunks, List<Integer> failed) {}
