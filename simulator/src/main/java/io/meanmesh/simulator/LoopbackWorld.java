package io.meanmesh.simulator;

import io.meanmesh.agent.Agent;
import io.meanmesh.agent.node.Environment;
import io.meanmesh.coordinator.Coordinator;
import io.meanmesh.transport.tcp.TcpPort;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;

/** Real TCP on this machine's loopback interface: a listening socket for each agent, and one for the coordinator. */
public final class LoopbackWorld implements World {
    private final UnaryOperator<String> route;
    private final int maxLinks;
    private final CompletableFuture<Boolean> interrupted = new CompletableFuture<>();

    public LoopbackWorld() {
        this(UnaryOperator.identity(), Environment.DEFAULT_MAX_LINKS);
    }

    /** @param route gives the address at which others are to reach a listener, as through a relay that counts bytes */
    LoopbackWorld(UnaryOperator<String> route, int maxLinks) {
        this.route = route;
        this.maxLinks = maxLinks;
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored")
    public void run(RunContext context) {
        int links = Math.min(maxLinks, Loopback.maxLinks(context.setup().nodes()));
        try (Loopback loopback = new Loopback(context, Runtime.getRuntime().availableProcessors())) {
            Coordinator coordinator = context.faultFreeCoordinator();
            TcpPort coordinatorPort = loopback.port();
            String coordinatorAddress = route.apply(loopback.listen(coordinatorPort, coordinator));
            for (int node = 0; node < context.setup().nodes(); node++) {
                TcpPort port = loopback.port();
                Agent agent = context.faultFreeAgent(node, port, links);
                String address = route.apply(loopback.listen(port, agent));
                loopback.clock(port).after(0, () -> agent.join(coordinatorAddress, address));
            }
            interrupted.thenRun(() -> loopback.clock(coordinatorPort).after(0, coordinator::finish));
            loopback.await();
        }
    }

    @Override
    public void interrupt() {
        interrupted.complete(true);
    }
}
