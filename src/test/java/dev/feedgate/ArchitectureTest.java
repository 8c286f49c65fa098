package dev.feedgate;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.library.Architectures.LayeredArchitecture;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses SOURCE = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.feedgate");

    @Test
    void importsPointOneWay() {
        LayeredArchitecture layers = layeredArchitecture()
                .consideringOnlyDependenciesInLayers()
                .ensureAllClassesAreContainedInArchitecture()
                .withOptionalLayers(true);
        for (String name :
                List.of("cli", "client", "http", "auth", "limit", "store", "observe", "config", "format", "feed")) {
            layers = layers.layer(name).definedBy("dev.feedgate." + name + "..");
        }
        layers.whereLayer("cli")
                .mayNotBeAccessedByAnyLayer()
                .whereLayer("client")
                .mayOnlyAccessLayers("format", "feed")
                .whereLayer("http")
                .mayOnlyAccessLayers("auth", "limit", "store", "observe", "config", "format", "feed")
                .whereLayer("auth")
                .mayOnlyAccessLayers("store", "observe", "config", "format", "feed")
                .whereLayer("limit")
                .mayOnlyAccessLayers("store", "observe", "config", "feed")
                .whereLayer("store")
                .mayOnlyAccessLayers("observe", "config", "format", "feed")
                .whereLayer("observe")
                .mayOnlyAccessLayers("config", "feed")
                .whereLayer("config")
                .mayOnlyAccessLayers("feed")
                .whereLayer("format")
                .mayOnlyAccessLayers("feed")
                .whereLayer("feed")
                .mayNotAccessAnyLayer()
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
