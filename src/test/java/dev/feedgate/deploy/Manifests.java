package dev.feedgate.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.apps.Deployment;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** What Kustomize makes of a folder, read into the Kubernetes model. */
record Manifests(List<HasMetadata> resources) {
    /** The first kubectl whose Kustomize has components. */
    private static final int OLDEST_MINOR_VERSION = 21;

    static Manifests render(String kustomization, Path scratch) throws IOException {
        JsonObject version =
                new JsonObject(kubectl(scratch, "version", "--client", "--output=json")).getJsonObject("clientVersion");
        if (Integer.parseInt(version.getString("minor").replaceAll("\\D", "")) < OLDEST_MINOR_VERSION) {
            throw Tools.skip("kubectl " + version.getString("gitVersion") + " is older than 1." + OLDEST_MINOR_VERSION);
        }
        return parse(kubectl(
                scratch, "kustomize", Path.of(kustomization).toAbsolutePath().toString()));
    }

    static Manifests parse(String yaml) {
        KubernetesSerialization model = new KubernetesSerialization();
        return new Manifests(Stream.of(yaml.split("(?m)^---$"))
                .map(model::<HasMetadata>unmarshal)
                .toList());
    }

    <T> List<T> all(Class<T> type) {
        return resources.stream().filter(type::isInstance).map(type::cast).toList();
    }

    <T> T only(Class<T> type) {
        assertThat(all(type)).as(type.getSimpleName()).hasSize(1);
        return all(type).get(0);
    }

    PodSpec pod() {
        return only(Deployment.class).getSpec().getTemplate().getSpec();
    }

    private static String kubectl(Path scratch, String... arguments) throws IOException {
        ProcessBuilder command = Tools.command("kubectl", arguments);
        // Some builds ask the cluster for its version whatever the command. This leaves them no cluster to ask.
        command.environment()
                .put(
                        "KUBECONFIG",
                        Files.writeString(scratch.resolve("kubeconfig"), "current-context: none")
                                .toString());
        return Tools.outputOf(Tools.start(scratch, command));
    }
}
