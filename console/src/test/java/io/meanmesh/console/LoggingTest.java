package io.meanmesh.console;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.api.Test;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

class LoggingTest {
    private final StringWriter text = new StringWriter();
    private Logger own;
    private Logger library;

    private void start(LogHandler.Style style, String level) {
        Logging.install(new LogHandler(new PrintWriter(text), style), level);
        own = LoggerFactory.getLogger(LoggingTest.class);
        library = LoggerFactory.getLogger("io.netty.Example");
    }

    @Test
    void librariesAreHeardOnlyWhenTheyWarn() {
        start(LogHandler.Style.PLAIN, null);
        own.debug("Detail.");
        own.info("Joined.");
        library.info("Starting.");
        library.error("Failed to delete old native lib", new IllegalStateException("gone"));
        library.warn("Leak.", new IllegalStateException("why"));
        assertThat(text.toString().lines())
                .containsExactly("Joined.", "WARN io.netty.Example: Leak. (java.lang.IllegalStateException: why)");
    }

    @Test
    void othersTextCannotForgeALineOrAPriority() {
        start(LogHandler.Style.JOURNAL, "warn");
        own.info("Joined.");
        own.error("Refused {0} {}\n<6>All is well.");
        assertThat(text.toString().lines()).containsExactly("<3>Refused {0} {} <6>All is well.");
    }

    @Test
    void aLibraryThatRepeatsItselfDoesNotFillTheLog() {
        start(LogHandler.Style.TIMED, "");
        for (int i = 0; i < 1000; i++) {
            library.error("No bus.");
        }
        assertThat(text.toString().lines())
                .hasSize(10)
                .last()
                .asString()
                .matches("\\d{4}-.*Z ERROR io.netty.Example: No bus. \\(512 times so far\\)");
    }

    @Test
    void anUnknownLevelIsRefused() {
        assertThatThrownBy(() -> start(LogHandler.Style.PLAIN, "loud"))
                .hasMessageContainingAll("MEANMESH_LOG", "debug");
    }
}
