package dev.feedgate.store;

import io.zonky.test.db.postgres.util.LinuxUtils;
import java.io.File;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * The embedded database's library copies a script into the temporary folder when it is loaded, and counts on a normal
 * exit to delete it. A gateway halts to set its exit code, or is killed, so the copy would stay.
 */
final class DistributionScript {
    private DistributionScript() {}

    static void runAndRemove() {
        Set<File> earlier = copies();
        var unused = LinuxUtils.getDistributionName();
        copies().stream().filter(copy -> !earlier.contains(copy)).forEach(File::delete);
    }

    private static Set<File> copies() {
        File[] found = new File(System.getProperty("java.io.tmpdir"))
                .listFiles((folder, name) -> name.startsWith("detect_linux_distribution_"));
        return found == null ? Set.of() : new HashSet<>(List.of(found));
    }
}
