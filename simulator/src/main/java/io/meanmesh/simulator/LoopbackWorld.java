package io.meanmesh.simulator;

import io.meanmesh.agent.Agent;
import io.meanmesh.agent.Environment;
import io.meanmesh.coordinator.Coordinator;
import io.meanmesh.proto.tcp.TcpPort;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;

/** Real TCP on this machine's loopback interface: a listening socket for each agent, and one for the coordinator. */
public final class LoopbackWorld implements World {
    private final UnaryOperator<String> route;
    private final int mostLinks;
    private final CompletableFuture<Boolean> interrupted = new CompletableFuture<>();

    public LoopbackWorld() {
        this(UnaryOperator.identity(), Environment.USUAL_LINKS);
    }

    /** @param route gives the address at which others are to reach a listener, as through a relay that counts bytes */
    LoopbackWorld(UnaryOperator<String> route, int mostLinks) {
        this.route = route;
        this.mostLinks = mostLinks;
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored")
    public void run(RunContext stage) {
        int links = Math.min(mostLinks, Loopback.mostLinks(stage.plan().nodes()));
        try (Loopback loopback = new Loopback(stage)) {
            Coordinator coordinator = stage.calmCoordinator();
            TcpPort centre = loopback.port();
            String centreAddress = route.apply(loopback.listen(centre, coordinator));
            for (int node = 0; node < stage.plan().nodes(); node++) {
                TcpPort port = loopback.port();
                Agent agent = stage.calmAgent(node, port, links);
                String address = route.apply(loopback.listen(port, agent));
                loopback.clock(port).after(0, () -> agent.join(centreAddress, address));
            }
            interrupted.thenRun(() -> loopback.clock(centre).after(0, coordinator::finish));
            loopback.await();
        }
    }

    @Override
    public void interrupt() {
        interrupted.complete(true);
    }
}
