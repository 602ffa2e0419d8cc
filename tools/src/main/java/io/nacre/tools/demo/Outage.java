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
record Outage(Map<String, Sample> changed, Map<String, Sample> added, List<String> deleted) {
    private static final int OBJECTS_PER_CHANGE_OF_EACH_KIND = 300;

    static Outage of(Map<String, Sample> objects) {
        List<String> names = new ArrayList<>(objects.keySet());
        Collections.shuffle(names, new Random(1));
        int each = Math.max(1, Math.round((float) names.size() / OBJECTS_PER_CHANGE_OF_EACH_KIND));
        long seed = -1;
        Map<String, Sample> changed = new TreeMap<>();
        for (String name : names.subList(0, Math.min(each, names.size()))) {
            changed.put(name, new Sample.Generated(seed--));
        }
        Map<String, Sample> added = new TreeMap<>();
        for (int i = 0; added.size() < each; i++) {
            if (!objects.containsKey("added/" + i)) {
                added.put("added/" + i, new Sample.Generated(seed--));
            }
        }
        return new Outage(changed, added, names.stream().skip(each).limit(each).toList());
    }

    Map<String, Sample> applyTo(Map<String, Sample> objects) {
        Map<String, Sample> after = new TreeMap<>(objects);
        after.putAll(changed);
        after.putAll(added);
        deleted.forEach(after::remove);
        return after;
    }
}
