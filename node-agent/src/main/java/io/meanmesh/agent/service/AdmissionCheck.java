package io.meanmesh.agent.service;

import com.google.protobuf.InvalidProtocolBufferException;
import io.meanmesh.proto.Frames;
import io.meanmesh.proto.message.SensedUnits;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Credentials;
import io.meanmesh.transport.Endpoint;
import io.meanmesh.transport.Link;
import io.meanmesh.transport.tcp.Address;
import io.meanmesh.transport.tcp.TcpNetwork;
import io.meanmesh.transport.tcp.TcpPort;
import io.meanmesh.transport.tcp.Tls;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Asks the coordinator whether this node would be admitted, and what time it is. */
final class AdmissionCheck implements Endpoint {
    private static final int TIMEOUT_SECONDS = 30;

    private final CompletableFuture<Answer> answer = new CompletableFuture<>();

    /**
     * The coordinator's answer.
     *
     * @param problem null if the node would be admitted
     * @param aheadMillis this machine's wall clock, less the coordinator's
     * @param otherUnits the cluster's unit of each quantity, where this node's differs from it
     */
    record Answer(@Nullable String problem, long aheadMillis, Map<String, String> otherUnits) {
        Answer(String problem) {
            this(problem, 0, Map.of());
        }
    }

    static Answer run(Address coordinator, @Nullable Tls tls, String name, Map<String, String> units) {
        AdmissionCheck check = new AdmissionCheck();
        try (TcpNetwork network = new TcpNetwork(1)) {
            TcpPort port = network.port(tls, 1, problem -> {});
            port.serve(check);
            byte[] hello = Wire.ToCoordinator.newBuilder()
                    .setHello(Wire.Hello.newBuilder()
                            .setVersion(Frames.VERSION)
                            .setName(name)
                            .addAllUnits(SensedUnits.toWire(units))
                            .setCheckOnly(true))
                    .build()
                    .toByteArray();
            port.clock(check.answer::completeExceptionally)
                    .after(
                            0,
                            () -> port.dial(coordinator.toString(), Credentials::coordinator)
                                    .send(hello));
            return check.answer
                    .completeOnTimeout(new Answer("it does not answer."), TIMEOUT_SECONDS, TimeUnit.SECONDS)
                    .join();
        }
    }

    @Override
    public void received(Link link, byte[] frame) {
        try {
            Wire.ToAgent message = Wire.ToAgent.parseFrom(frame);
            answer.complete(
                    message.hasTime()
                            ? new Answer(
                                    null,
                                    System.currentTimeMillis()
                                            - message.getTime().getWallMillis(),
                                    SensedUnits.fromWire(message.getTime().getUnitsList()))
                            : new Answer(
                                    "it refuses this node. " + message.getStop().getProblem()));
        } catch (InvalidProtocolBufferException e) {
            closed(link, "what answers there is no coordinator");
        }
    }

    @Override
    public void closed(Link link, @Nullable String problem) {
        answer.complete(new Answer(Objects.requireNonNullElse(problem, "it closed the connection") + "."));
    }
}
