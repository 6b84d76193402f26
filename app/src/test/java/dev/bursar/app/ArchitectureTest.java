package dev.bursar.app;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.bursar.kernel.message.Event;
import dev.bursar.kernel.message.EventFamilies;
import dev.bursar.kernel.message.Stored;
import dev.bursar.kernel.money.Money;
import dev.bursar.kernel.secret.Secret;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.core.ResolvableType;

class ArchitectureTest {
    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.bursar");

    @Test
    void onlyTheAppSeesMoreThanTheKernel() {
        slices().matching("dev.bursar.(*)..")
                .should()
                .notDependOnEachOther()
                .ignoreDependency(
                        JavaClass.Predicates.resideInAPackage("dev.bursar.app.."),
                        JavaClass.Predicates.resideInAPackage("dev.bursar.."))
                .ignoreDependency(
                        JavaClass.Predicates.resideInAPackage("dev.bursar.."),
                        JavaClass.Predicates.resideInAPackage("dev.bursar.kernel.."))
                .check(CLASSES);
    }

    @Test
    void theKernelKnowsNoSpring() {
        noClasses()
                .that()
                .resideInAPackage("dev.bursar.kernel..")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("org.springframework..")
                .check(CLASSES);
    }

    @Test
    void theEdgeReadsByQueriesAndWritesByCommands() {
        noClasses()
                .that()
                .resideInAPackage("dev.bursar.edge..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("java.sql..", "javax.sql..", "org.axonframework..")
                .check(CLASSES);
    }

    /** Event loops hand work to every module, and would wait for these queues' locks. */
    @Test
    void noQueueTakesALock() {
        noClasses()
                .should()
                .dependOnClassesThat()
                .haveNameMatching("java[.]util[.]concurrent[.].+Blocking(Queue|Deque)")
                .check(CLASSES);
    }

    @Test
    void timeComesFromTheInjectedClock() {
        noClasses().should().callMethod(Instant.class, "now").check(CLASSES);
    }

    @Test
    void everyEventHasAStoredNameAndNoneCanHoldASecret() {
        List<Class<?>> events = CLASSES.stream()
                .filter(type -> type.isAssignableTo(Event.class) && !type.isInterface())
                .<Class<?>>map(JavaClass::reflect)
                .toList();

        assertThat(events)
                .containsExactlyInAnyOrderElementsOf(EventFamilies.eventTypes())
                .allMatch(type -> type.isAnnotationPresent(Stored.class));
        assertThat(events.stream().flatMap(event -> typesWithin(event, new HashSet<>())))
                .contains(Money.class)
                .doesNotContain(Secret.class, byte[].class);
    }

    @Test
    void axonsUpdateCheckerIsNeverConfigured() {
        assertThat(getClass().getResource("/org/axonframework/springboot/autoconfig/AxonAutoConfiguration.class"))
                .isNull();
        noClasses()
                .should()
                .dependOnClassesThat()
                .resideInAPackage("org.axonframework.updates..")
                .check(CLASSES);
    }

    private static Stream<Class<?>> typesWithin(Class<?> type, Set<Class<?>> seen) {
        Stream<Class<?>> parts = !type.isRecord() || !seen.add(type)
                ? Stream.empty()
                : Arrays.stream(type.getRecordComponents())
                        .map(part -> ResolvableType.forType(part.getGenericType()))
                        .flatMap(part -> typesWithin(
                                part.hasGenerics() ? part.getGeneric().toClass() : part.toClass(), seen));
        return Stream.concat(Stream.of(type), parts);
    }
}
