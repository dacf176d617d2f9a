package io.meanmesh.coordinator.service;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.console.option.CommonOptions;
import io.meanmesh.console.option.KeyOptions;
import io.meanmesh.console.option.MethodOptions;
import io.meanmesh.console.option.NetworkOptions;
import io.meanmesh.console.option.SignalOptions;
import io.meanmesh.console.option.TargetOptions;
import io.meanmesh.coordinator.backup.DataFiles;
import io.meanmesh.coordinator.run.Timing;
import io.meanmesh.hal.BadInputException;
import io.meanmesh.transport.cipher.MasterKey;
import io.meanmesh.transport.cipher.MasterKeyFile;
import io.meanmesh.transport.tcp.Address;
import io.meanmesh.transport.tcp.Revocations;
import io.meanmesh.transport.tcp.Tls;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** A coordinator's settings, from its command line and its config file. */
final class CoordinatorOptions {
    private static final int DEFAULT_BLOCK = 60;

    @Option(
            names = "--listen",
            paramLabel = "HOST:PORT",
            description = "Where agents connect. Default: 0.0.0.0:7400, or with no keys 127.0.0.1:7400.")
    @Nullable
    Address listen;

    @Mixin
    KeyOptions keys;

    @Option(names = "--revoked", paramLabel = "FILE", description = "The revocation list. It is read again on change.")
    @Nullable
    Path revoked;

    @Option(
            names = "--radio-key",
            paramLabel = "FILE",
            description = "The master key of a cluster with radios, from init.")
    @Nullable
    Path radioKey;

    @Option(names = "--state", paramLabel = "FOLDER", description = "Where blocks are kept, for a restart to go on.")
    @Nullable
    Path state;

    @Option(names = "--interval", paramLabel = "TIME", description = "Between samples. Default: 1s.")
    Duration interval = Duration.ofSeconds(1);

    @Option(names = "--patience", paramLabel = "TIME", description = "How long an answer may take. Default: 10s.")
    Duration timeout = Duration.ofNanos(Timing.DEFAULT_TIMEOUT);

    @Option(
            names = "--block",
            paramLabel = "N",
            description = "Samples averaged together. Default: 60, or 1 with a live protocol.")
    @Nullable
    Integer block;

    @Option(names = "--blocks", paramLabel = "K", description = "Stop once the run has so many. Default: never.")
    @Nullable
    Long blocks;

    @Mixin
    NetworkOptions network;

    @Option(names = "--weights", paramLabel = "W", split = ",", description = "In the order of the nodes' file.")
    List<Double> weights = new ArrayList<>();

    @Mixin
    TargetOptions target;

    @Mixin
    MethodOptions method;

    @Option(names = "--output", paramLabel = "FILE", description = "Append the gateway's average, as CSV.")
    @Nullable
    Path output;

    @Mixin
    CheckOptions checks;

    @Option(
            names = "--maintenance",
            paramLabel = "NODE",
            split = ",",
            description = "These nodes relay, have no weight, and raise no warning.")
    List<String> maintenance = new ArrayList<>();

    @Option(names = "--verify", description = "Nodes also send their readings and estimates, for the true error.")
    boolean verify;

    @Mixin
    StoreOptions store;

    @Mixin
    MonitoringOptions monitoring;

    @Mixin
    CommonOptions common;

    @Spec(Spec.Target.MIXEE)
    CommandSpec command;

    /** Whether {@code --maintenance} or {@code --verify} differs, and nothing else. Those need no new plan. */
    boolean differsOnlyInSwitches(CoordinatorOptions other) {
        return (verify != other.verify || !maintenance().equals(other.maintenance()))
                && otherSettings().equals(other.otherSettings());
    }

    private Map<String, List<String>> otherSettings() {
        return command.options().stream()
                .filter(option -> !Set.of("--maintenance", "--verify").contains(option.longestName()))
                .collect(Collectors.toMap(OptionSpec::longestName, OptionSpec::originalStringValues));
    }

    int block() {
        return block != null ? block : SignalOptions.defaultBlock(method.protocol(target.quantities()), DEFAULT_BLOCK);
    }

    /** Null if there is none. */
    @Nullable
    Path storeFile() {
        return store.file != null || state == null ? store.file : state.resolve("runs.db");
    }

    DataFiles dataFiles() {
        if (state == null) {
            throw new BadInputException("Give the coordinator's --config FILE, or its --state FOLDER.");
        }
        return new DataFiles(state, Objects.requireNonNull(storeFile()), output);
    }

    Set<String> maintenance() {
        return maintenance.stream()
                .map(String::strip)
                .filter(name -> !name.isEmpty())
                .collect(Collectors.toSet());
    }

    Address listen() {
        return listen != null ? listen : new Address(keys.allowsRemoteHosts() ? "0.0.0.0" : "127.0.0.1", 7400);
    }

    /** Null for plain TCP. */
    @Nullable
    Tls tls() {
        Tls tls = keys.tls(List.of(listen()));
        if (tls != null && !tls.credentials().coordinator()) {
            throw new BadInputException("This is the certificate of node \""
                    + tls.credentials().name() + "\". Agents take orders only from the coordinator's.");
        }
        return tls;
    }

    Revocations revocations(@Nullable Tls tls) {
        try {
            return tls == null || revoked == null ? Revocations.NONE : Revocations.read(revoked, tls);
        } catch (IOException e) {
            throw new BadInputException(String.valueOf(e.getMessage()), e);
        }
    }

    /** Null unless the cluster has keys for radios. */
    @Nullable
    MasterKey masterKey(@Nullable Tls tls) {
        if (radioKey == null) {
            return null;
        }
        MasterKeyFile file;
        try {
            file = MasterKeyFile.read(radioKey);
        } catch (IOException e) {
            throw new BadInputException(String.valueOf(e.getMessage()), e);
        }
        // No node could read the new keys that followed from it, so a revoked one would go on hearing the others.
        if (tls != null && !file.coordinator().equals(tls.credentials().publicKey())) {
            throw new BadInputException(
                    radioKey + " does not go with the coordinator's certificate. Copy both from the same cluster.");
        }
        return file.master();
    }

    Timing timing() {
        if (interval.toDays() >= 1 || timeout.toDays() >= 1 || timeout.toMillis() < 100) {
            throw new BadSettingException("--interval must be under a day, and --patience from 100ms to a day.");
        }
        if (interval.multipliedBy(block()).toDays() > 366) {
            throw new BadSettingException("A block would last over a year. Shorten --interval or --block.");
        }
        return new Timing(timeout.toNanos(), interval.toNanos(), method.heartbeat.nanos(), true);
    }

    /** The settings that only a restart can change. */
    List<@Nullable Object> restartOnlySettings() {
        return Arrays.asList(
                listen,
                keys.key,
                revoked,
                radioKey,
                state,
                interval,
                timeout,
                method.heartbeat.nanos(),
                output,
                checks.details,
                store.file,
                monitoring.http,
                monitoring.discovery,
                monitoring.mqtt);
    }
}
