package dev.feedgate.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.ConfigMapProjection;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.VolumeProjection;
import io.fabric8.kubernetes.api.model.batch.v1.Job;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What can be checked of the k6 scripts and their Job without k6 or a cluster. */
class LoadTestFilesTest {
    private static final Path SCRIPTS = Path.of("src/test/k6").toAbsolutePath();

    @TempDir
    Path scratch;

    @Test
    void theScriptsFitTheTypesOfK6() throws IOException {
        Tools.installNpmProject(SCRIPTS, scratch);

        String checked = Tools.run(scratch, "node", "node_modules/typescript/bin/tsc", "--listFiles");

        assertThat(checked).contains(scripts().keySet());
    }

    @Test
    void theJobHasEveryScriptTheServiceAndTokensFromASecret() throws IOException {
        Manifests rendered = Manifests.render("k8s/k6", scratch);
        Map<String, Map<String, String>> configMaps = rendered.all(ConfigMap.class).stream()
                .collect(Collectors.toMap(map -> map.getMetadata().getName(), ConfigMap::getData));
        Job job = rendered.only(Job.class);
        PodSpec pod = job.getSpec().getTemplate().getSpec();
        Container k6 = pod.getContainers().get(0);
        Map<String, String> settings =
                configMaps.get(k6.getEnvFrom().get(0).getConfigMapRef().getName());
        Service service = new YAMLMapper().readValue(new File("k8s/base/service.yaml"), Service.class);

        assertThat(mountedFiles(pod, configMaps)).isEqualTo(scripts()).containsKey(settings.get("SCRIPT"));
        assertThat(k6.getArgs()).endsWith(k6.getVolumeMounts().get(0).getMountPath() + "/$(SCRIPT)");
        assertThat(settings)
                .containsEntry(
                        "FEEDGATE_URL",
                        "http://" + service.getMetadata().getName() + ":"
                                + service.getSpec().getPorts().get(0).getPort());
        assertThat(settings.keySet()).noneMatch(name -> name.contains("TOKEN"));
        assertThat(k6.getEnvFrom().get(1).getSecretRef().getName()).isEqualTo("feedgate-k6-tokens");
        assertThat(job.getSpec().getTemplate().getMetadata().getLabels().entrySet())
                .as("the Service must send no requests to k6")
                .doesNotContainAnyElementsOf(service.getSpec().getSelector().entrySet());
    }

    private static Map<String, String> mountedFiles(PodSpec pod, Map<String, Map<String, String>> configMaps) {
        Map<String, String> files = new HashMap<>();
        for (VolumeProjection source : pod.getVolumes().get(0).getProjected().getSources()) {
            ConfigMapProjection projection = source.getConfigMap();
            Map<String, String> data = configMaps.get(projection.getName());
            if (projection.getItems().isEmpty()) {
                files.putAll(data);
            }
            projection.getItems().forEach(item -> files.put(item.getPath(), data.get(item.getKey())));
        }
        return files;
    }

    /** The text of each script and module, by its path from the scripts' folder. */
    private static Map<String, String> scripts() throws IOException {
        Map<String, String> scripts = new HashMap<>();
        try (Stream<Path> files =
                Files.find(SCRIPTS, 2, (file, attributes) -> file.toString().endsWith(".js"))) {
            for (Path file : files.toList()) {
                scripts.put(SCRIPTS.relativize(file).toString(), Files.readString(file));
            }
        }
        return scripts;
    }
}
