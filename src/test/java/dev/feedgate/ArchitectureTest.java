package dev.feedgate;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideOutsideOfPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final String ROOT = "dev.feedgate.";
    private static final JavaClasses SOURCE = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.feedgate");

    /** Each package imports only from lines below its own, and never from its own line. */
    private static final List<List<String>> LAYERS =
            """
            cli
            warmup
            client http source.keycloak source.keystone
            http.read http.publish http.check http.logout
            source.backchannel
            source
            http.exchange
            auth limit page
            auth.keystone auth.oidc
            store
            store.postgres remote revocation
            observe
            config format
            feed
            """.lines().map(line -> List.of(line.split(" "))).toList();

    @Test
    void importsPointDownward() {
        for (JavaClass type : SOURCE) {
            int own = layerOf(type);
            for (Dependency use : type.getDirectDependenciesFromSelf()) {
                JavaClass used = use.getTargetClass().getBaseComponentType();
                if (used.getPackageName().startsWith(ROOT) && !used.getPackage().equals(type.getPackage())) {
                    assertThat(layerOf(used)).as(use.getDescription()).isGreaterThan(own);
                }
            }
        }
    }

    private static int layerOf(JavaClass type) {
        String name = type.getPackageName().substring(ROOT.length());
        return IntStream.range(0, LAYERS.size())
                .filter(layer -> LAYERS.get(layer).contains(name))
                .findFirst()
                .orElseThrow(() -> new AssertionError("the package " + name + " has no place in LAYERS"));
    }

    @Test
    void noPackagesFormACycle() {
        slices().matching("dev.feedgate.(**)").should().beFreeOfCycles().check(SOURCE);
    }

    @Test
    void everyPackageSaysWhatItIsFor() {
        for (JavaClass type : SOURCE) {
            assertThat(type.getPackage().isAnnotatedWith(NullMarked.class))
                    .as("%s has a package-info", type.getPackageName())
                    .isTrue();
        }
    }

    @Test
    void theClientNeedsNothingOfTheServer() {
        classes()
                .that()
                .resideInAnyPackage("dev.feedgate.client", "dev.feedgate.format")
                .should()
                .onlyDependOnClassesThat(resideOutsideOfPackage("dev.feedgate..")
                        .or(resideInAnyPackage("dev.feedgate.client", "dev.feedgate.format", "dev.feedgate.feed")))
                .check(SOURCE);
    }

    /** The other dependencies are optional in pom.xml, so a project that uses the client does not get them. */
    @Test
    void theClientUsesOnlyTheLibrariesThatComeWithIt() {
        Set<JavaClass> reached = SOURCE.getPackage(ROOT + "client").getClasses().stream()
                .flatMap(type -> type.getTransitiveDependenciesFromSelf().stream())
                .map(Dependency::getOriginClass)
                .collect(Collectors.toSet());
        classes()
                .that(DescribedPredicate.describe("the client reaches", reached::contains))
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage(
                        "",
                        "java..",
                        "javax..",
                        "dev.feedgate..",
                        "org.jspecify..",
                        "io.netty.handler..",
                        "io.vertx.core..",
                        "io.vertx.ext.web.client..",
                        "io.vertx.ext.web.codec..",
                        "com.fasterxml.jackson.core..",
                        "com.ctc.wstx..",
                        "org.codehaus.stax2..")
                .check(SOURCE);
    }

    @Test
    void theVocabularyKnowsNoVertxAndNoInputOrOutput() {
        noClasses()
                .that()
                .resideInAPackage("dev.feedgate.feed..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("io.vertx..", "io.netty..", "java.nio.file..", "java.net..")
                .check(SOURCE);
    }

    @Test
    void pagesKnowNoHttpServer() {
        noClasses()
                .that()
                .resideInAPackage("dev.feedgate.page..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("io.vertx.core.http..", "io.vertx.ext.web..", "io.netty.handler..")
                .check(SOURCE);
    }

    @Test
    void onlyTheStoreTalksToTheDatabase() {
        noClasses()
                .that()
                .resideOutsideOfPackage("dev.feedgate.store..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("io.vertx.sqlclient..", "io.vertx.pgclient..", "java.sql..")
                .check(SOURCE);
    }
}
