package dev.feedgate.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.ContainerPort;
import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.KubernetesResource;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.apps.Deployment;
import io.fabric8.kubernetes.api.model.autoscaling.v2.HorizontalPodAutoscaler;
import io.fabric8.kubernetes.api.model.networking.v1.Ingress;
import io.fabric8.kubernetes.api.model.networking.v1.IngressServiceBackend;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ManifestsTest {
    private static final String BASE =
            "ConfigMap Service Deployment PodDisruptionBudget HorizontalPodAutoscaler Ingress NetworkPolicy";
    private static final String MONITORING = " PodMonitor PrometheusRule ConfigMap NetworkPolicy";

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({
        "k8s," + BASE,
        "k8s/overlays/token-file," + BASE,
        "k8s/overlays/tls," + BASE,
        "k8s/overlays/gateway-api,ConfigMap Service Deployment PodDisruptionBudget HorizontalPodAutoscaler HTTPRoute NetworkPolicy",
        "k8s/overlays/cnpg," + BASE + " Cluster",
        "k8s/overlays/monitoring," + BASE + MONITORING,
        "k8s/overlays/production," + BASE + MONITORING + " Cluster"
    })
    void rendersAndFitsTheKubernetesModel(String kustomization, String kinds) throws Exception {
        Manifests manifests = Manifests.render(kustomization, folder);

        assertThat(manifests.resources()).extracting(HasMetadata::getKind).containsExactlyInAnyOrder(kinds.split(" "));
        for (HasMetadata resource : manifests.resources()) {
            if (resource instanceof GenericKubernetesResource) {
                assertThat(resource.getApiVersion())
                        .isIn("postgresql.cnpg.io/v1", "monitoring.coreos.com/v1", "gateway.networking.k8s.io/v1");
            } else {
                assertThat(unknownFields(resource)).as(resource.getKind()).isEmpty();
            }
        }
    }

    @Test
    void aMisspeltFieldWouldBeNoticed() throws Exception {
        String misspelt =
                Files.readString(Path.of("k8s/base/deployment.yaml")).replace("readOnlyRootFilesystem", "readonlyRoot");

        assertThat(unknownFields(Manifests.parse(misspelt).only(Deployment.class)))
                .containsExactly("readonlyRoot");
    }

    @Test
    void selectorsAndNamesLeadToThePods() throws Exception {
        Manifests manifests = Manifests.render("k8s/overlays/production", folder);
        Deployment deployment = manifests.only(Deployment.class);
        Service service = manifests.only(Service.class);
        Container container = manifests.pod().getContainers().get(0);
        ObjectMapper json = new ObjectMapper();
        Map<String, String> labels =
                deployment.getSpec().getTemplate().getMetadata().getLabels();

        assertThat(service.getSpec().getSelector()).isEqualTo(labels);
        for (HasMetadata resource : manifests.resources()) {
            JsonNode spec = json.valueToTree(resource).path("spec");
            Stream.of("selector", "podSelector")
                    .map(spec::path)
                    .filter(selector -> selector.has("matchLabels"))
                    .forEach(selector -> assertThat(selector.get("matchLabels"))
                            .as(resource.getKind())
                            .isEqualTo(json.valueToTree(labels)));
            assertThat(spec.findValues("port").stream()
                            .filter(JsonNode::isTextual)
                            .map(JsonNode::asText))
                    .isSubsetOf(container.getPorts().stream()
                            .map(ContainerPort::getName)
                            .toList());
        }
        IngressServiceBackend backend = manifests
                .only(Ingress.class)
                .getSpec()
                .getRules()
                .get(0)
                .getHttp()
                .getPaths()
                .get(0)
                .getBackend()
                .getService();
        assertThat(backend.getName()).isEqualTo(service.getMetadata().getName());
        assertThat(service.getSpec().getPorts()).singleElement().satisfies(port -> {
            assertThat(port.getName()).isEqualTo(backend.getPort().getName());
            assertThat(port.getTargetPort().getStrVal()).isEqualTo("http");
        });
        assertThat(manifests
                        .only(HorizontalPodAutoscaler.class)
                        .getSpec()
                        .getScaleTargetRef()
                        .getName())
                .isEqualTo(deployment.getMetadata().getName());
    }

    /** The model keeps whatever it does not know among an object's additional properties. */
    private static List<String> unknownFields(Object value) throws ReflectiveOperationException {
        List<String> unknown = new ArrayList<>();
        if (value instanceof Collection<?> items) {
            for (Object item : items) {
                unknown.addAll(unknownFields(item));
            }
        } else if (value instanceof KubernetesResource) {
            for (Method getter : value.getClass().getDeclaredMethods()) {
                if (getter.getName().equals("getAdditionalProperties")) {
                    ((Map<?, ?>) getter.invoke(value)).keySet().forEach(name -> unknown.add(name.toString()));
                } else if (getter.getName().startsWith("get") && getter.getParameterCount() == 0) {
                    unknown.addAll(unknownFields(getter.invoke(value)));
                }
            }
        }
        return unknown;
    }
}
