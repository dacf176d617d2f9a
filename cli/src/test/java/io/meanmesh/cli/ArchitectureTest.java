package io.meanmesh.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaCall;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.meanmesh.agent.node.Environment;
import io.meanmesh.hal.Units;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Credentials;
import io.meanmesh.transport.Dialer;
import io.meanmesh.transport.Endpoint;
import io.meanmesh.transport.Link;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("io.meanmesh");
    private static final String[] LIVE = {
        "io.meanmesh.agent.live..", "io.meanmesh.agent.election..", "io.meanmesh.coordinator.live.."
    };
    private static final String[] LOCK_STEP = {"io.meanmesh.agent.lockstep..", "io.meanmesh.coordinator.lockstep.."};

    private static DescribedPredicate<JavaCall<?>> anyOf(String pattern) {
        return DescribedPredicate.describe(
                pattern, call -> (call.getTargetOwner().getSimpleName() + "." + call.getName()).matches(pattern));
    }

    @Test
    void modulesFollowTheArrows() {
        layeredArchitecture()
                .consideringOnlyDependenciesInLayers()
                .layer("averaging")
                .definedBy("io.meanmesh.averaging..")
                .layer("proto")
                .definedBy("io.meanmesh.proto..")
                .layer("transport")
                .definedBy("io.meanmesh.transport..")
                .layer("hal")
                .definedBy("io.meanmesh.hal..")
                .layer("datasets")
                .definedBy("io.meanmesh.datasets..")
                .layer("console")
                .definedBy("io.meanmesh.console..")
                .layer("agent")
                .definedBy("io.meanmesh.agent..")
                .layer("coordinator")
                .definedBy("io.meanmesh.coordinator..")
                .layer("simulator")
                .definedBy("io.meanmesh.simulator..")
                .layer("cli")
                .definedBy("io.meanmesh.cli..")
                .ensureAllClassesAreContainedInArchitecture()
                .whereLayer("averaging")
                .mayNotAccessAnyLayer()
                .whereLayer("proto")
                .mayOnlyAccessLayers("averaging")
                .whereLayer("transport")
                .mayOnlyAccessLayers("averaging", "proto")
                .whereLayer("hal")
                .mayNotAccessAnyLayer()
                .whereLayer("datasets")
                .mayOnlyAccessLayers("hal")
                .whereLayer("console")
                .mayOnlyAccessLayers("averaging", "proto", "transport", "hal", "datasets")
                .whereLayer("agent")
                .mayOnlyAccessLayers("averaging", "proto", "transport", "hal", "datasets", "console")
                .whereLayer("coordinator")
                .mayOnlyAccessLayers("averaging", "proto", "transport", "hal", "datasets", "console")
                .whereLayer("cli")
                .mayNotBeAccessedByAnyLayer()
                .check(CLASSES);
    }

    @Test
    void averagingHasNoIoThreadsOrClocks() {
        noClasses()
                .that()
                .resideInAPackage("io.meanmesh.averaging..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("java.io..", "java.net..", "java.nio.file..", "java.nio.channels..", "java.time..")
                .orShould()
                .callMethodWhere(anyOf("System\\.(?!arraycopy).*|(Thread|Runtime|Executors|CompletableFuture)\\..*"
                        + "|.*\\.parallel.*|Math\\.random"))
                .check(CLASSES);
    }

    /** Its service reads files of positions and edges. The rest of the coordinator must not get at any signal. */
    @Test
    void coordinatorCannotReadSensorsOrDatasets() {
        noClasses()
                .that()
                .resideInAPackage("io.meanmesh.coordinator..")
                .and()
                .resideOutsideOfPackage("..service")
                .should()
                .dependOnClassesThat(
                        JavaClass.Predicates.resideInAnyPackage("io.meanmesh.hal..", "io.meanmesh.datasets..")
                                .and(DescribedPredicate.not(JavaClass.Predicates.equivalentTo(Units.class))))
                .check(CLASSES);
    }

    @Test
    void jsonIsWrittenInOneWay() {
        noClasses()
                .that()
                .resideOutsideOfPackage("io.meanmesh.console.json")
                // Its released format has NaN as "NaN", where Json writes null.
                .and()
                .doNotHaveSimpleName("JournalContents")
                .should()
                .callMethodWhere(anyOf("(ObjectMapper|JsonMapper|ObjectWriter)\\.(write.*|create.*Node|valueToTree)"
                        + "|JsonGenerator\\..*|(Json|Object|Array)Node\\.to(Pretty)?String"))
                .check(CLASSES);
    }

    /** These give different bits on x86-64 and ARM64. */
    @Test
    void agentAndCoordinatorUseNoLooseMathematics() {
        noClasses()
                .that()
                .resideInAnyPackage(
                        "io.meanmesh.averaging..",
                        "io.meanmesh.agent..",
                        "io.meanmesh.coordinator..",
                        "io.meanmesh.proto..",
                        "io.meanmesh.transport..")
                .and()
                .resideOutsideOfPackage("..theory..")
                .should()
                .callMethodWhere(anyOf("Math\\.(log.*|exp.*|pow|a?sin.*|a?cos.*|a?tan.*|cbrt|hypot)"))
                .check(CLASSES);
    }

    @Test
    void neitherModeKnowsTheOther() {
        noClasses()
                .that()
                .resideInAnyPackage(LIVE)
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(LOCK_STEP)
                .check(CLASSES);
        noClasses()
                .that()
                .resideInAnyPackage(LOCK_STEP)
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(LIVE)
                .check(CLASSES);
    }

    /** Any transport can then carry it. */
    @Test
    void liveNodeKnowsOnlyThePorts() {
        noClasses()
                .that()
                .resideInAnyPackage("io.meanmesh.agent.live..", "io.meanmesh.agent.election..")
                .should()
                .dependOnClassesThat()
                .belongToAnyOf(
                        Link.class,
                        Dialer.class,
                        Endpoint.class,
                        Credentials.class,
                        Environment.class,
                        Wire.PeerAddress.class)
                .orShould()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "io.meanmesh.transport.*..", "io.meanmesh.agent.uplink..", "io.meanmesh.agent.time..")
                .check(CLASSES);
    }

    @Test
    void stateMachinesKnowNoTransport() {
        noClasses()
                .that()
                .resideInAnyPackage(
                        "io.meanmesh.agent",
                        "io.meanmesh.agent.lockstep..",
                        "io.meanmesh.agent.live..",
                        "io.meanmesh.agent.election..",
                        "io.meanmesh.agent.uplink..",
                        "io.meanmesh.transport.links..",
                        "io.meanmesh.coordinator",
                        "io.meanmesh.coordinator.membership",
                        "io.meanmesh.coordinator.mode",
                        "io.meanmesh.coordinator.lockstep..",
                        "io.meanmesh.coordinator.live..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("io.netty..", "java.net..", "io.meanmesh.transport.tcp..")
                .check(CLASSES);
    }
}
