package dev.feedgate.store;

import io.zonky.test.db.postgres.util.LinuxUtils;
import java.io.File;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Removes a script that the embedded database's library copies into the temporary folder. The library deletes the copy
 * only on a normal exit, but a gateway halts in order to set its exit code, or is killed.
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
