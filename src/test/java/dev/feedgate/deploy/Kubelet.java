package dev.feedgate.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.EnvVar;
import io.fabric8.kubernetes.api.model.SecretKeySelector;
import io.fabric8.kubernetes.api.model.Volume;
import io.fabric8.kubernetes.api.model.VolumeMount;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Does for the Deployment's container what a node would: mounts its volumes under a folder, and sets its variables. */
record Kubelet(Manifests manifests, Map<String, Map<String, String>> secrets, Path root) {
    Container container() throws IOException {
        var spec = manifests.pod().getContainers().get(0);
        assertThat(spec.getCommand()).as("the image's entry point is kept").isEmpty();
        for (VolumeMount mount : spec.getVolumeMounts()) {
            Path folder = Files.createDirectories(Path.of(root + mount.getMountPath()));
            for (Map.Entry<String, String> file : files(mount.getName()).entrySet()) {
                Files.writeString(folder.resolve(file.getKey()), file.getValue());
            }
        }
        Map<String, String> variables = new HashMap<>();
        spec.getEnvFrom()
                .forEach(source ->
                        variables.putAll(secrets.get(source.getSecretRef().getName())));
        spec.getEnv().forEach(variable -> variables.put(variable.getName(), value(variable, variables)));
        return new Container(
                variables, spec.getArgs().stream().map(this::underRoot).toList());
    }

    private Map<String, String> files(String volumeName) {
        Volume volume = manifests.pod().getVolumes().stream()
                .filter(each -> each.getName().equals(volumeName))
                .findFirst()
                .orElseThrow();
        if (volume.getSecret() != null) {
            Map<String, String> secret = secrets.get(volume.getSecret().getSecretName());
            if (secret == null && Boolean.TRUE.equals(volume.getSecret().getOptional())) {
                return Map.of();
            }
            return volume.getSecret().getItems().stream()
                    .collect(Collectors.toMap(item -> item.getPath(), item -> secret.get(item.getKey())));
        }
        if (volume.getConfigMap() != null) {
            return manifests.all(ConfigMap.class).stream()
                    .filter(each -> each.getMetadata()
                            .getName()
                            .equals(volume.getConfigMap().getName()))
                    .findFirst()
                    .orElseThrow()
                    .getData();
        }
        return Map.of();
    }

    private String value(EnvVar variable, Map<String, String> earlier) {
        if (variable.getValueFrom() != null) {
            SecretKeySelector key = variable.getValueFrom().getSecretKeyRef();
            return secrets.get(key.getName()).get(key.getKey());
        }
        return Pattern.compile("\\$\\((\\w+)\\)")
                .matcher(underRoot(variable.getValue()))
                .replaceAll(reference -> Matcher.quoteReplacement(earlier.get(reference.group(1))));
    }

    private String underRoot(String text) {
        return text.replace("/etc/", root + "/etc/");
    }
}
