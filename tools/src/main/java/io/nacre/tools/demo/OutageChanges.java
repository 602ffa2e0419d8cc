package io.nacre.tools.demo;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;

/**
 * What changes while the OSD is down: about 1% of the objects, and one of each kind if there are objects for it.
 *
 * @param changed objects that get new bytes
 */
record OutageChanges(Map<String, SampleObject> changed, Map<String, SampleObject> added, List<String> deleted) {
    private static final int OBJECTS_PER_CHANGE_OF_EACH_KIND = 300;

    static OutageChanges of(Map<String, SampleObject> objects) {
        List<String> names = new ArrayList<>(objects.keySet());
        Collections.shuffle(names, new Random(1));
        int each = Math.max(1, Math.round((float) names.size() / OBJECTS_PER_CHANGE_OF_EACH_KIND));
        long seed = -1;
        Map<String, SampleObject> changed = new TreeMap<>();
        for (String name : names.subList(0, Math.min(each, names.size()))) {
            changed.put(name, new SampleObject.Generated(seed--));
        }
        Map<String, SampleObject> added = new TreeMap<>();
        for (int i = 0; added.size() < each; i++) {
            if (!objects.containsKey("added/" + i)) {
                added.put("added/" + i, new SampleObject.Generated(seed--));
            }
        }
        return new OutageChanges(
                changed, added, names.stream().skip(each).limit(each).toList());
    }

    Map<String, SampleObject> applyTo(Map<String, SampleObject> objects) {
        Map<String, SampleObject> after = new TreeMap<>(objects);
        after.putAll(changed);
        after.putAll(added);
        deleted.forEach(after::remove);
        return after;
    }
}
