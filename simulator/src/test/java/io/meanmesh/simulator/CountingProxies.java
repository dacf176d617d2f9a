package io.meanmesh.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;

/** Plain sockets on loopback that stand before each listener, and keep all bytes that pass, either way. */
final class CountingProxies implements UnaryOperator<String>, AutoCloseable {
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final List<ServerSocket> listeners = new CopyOnWriteArrayList<>();

    /** One direction of one connection. */
    record Tap(boolean control, ByteArrayOutputStream bytes) {}

    final List<Tap> taps = new CopyOnWriteArrayList<>();

    /** The coordinator is the first to listen. */
    @Override
    public String apply(String address) {
        try {
            boolean control = listeners.isEmpty();
            ServerSocket listener = new ServerSocket(0, 100, InetAddress.getLoopbackAddress());
            listeners.add(listener);
            int port = Integer.parseInt(address.substring(address.lastIndexOf(':') + 1));
            threads.submit(() -> {
                while (true) {
                    Socket near = listener.accept();
                    Socket far = new Socket(InetAddress.getLoopbackAddress(), port);
                    pump(near, far, control);
                    pump(far, near, control);
                }
            });
            return "127.0.0.1:" + listener.getLocalPort();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void pump(Socket from, Socket to, boolean control) throws IOException {
        Tap tap = new Tap(control, new ByteArrayOutputStream());
        taps.add(tap);
        to.setTcpNoDelay(true);
        InputStream in = from.getInputStream();
        threads.submit(() -> {
            byte[] buffer = new byte[8192];
            for (int count = in.read(buffer); count > 0; count = in.read(buffer)) {
                tap.bytes().write(buffer, 0, count);
                to.getOutputStream().write(buffer, 0, count);
            }
            to.shutdownOutput();
            return null;
        });
    }

    long bits(boolean control) {
        return taps.stream()
                .filter(tap -> tap.control() == control)
                .mapToLong(tap -> 8L * tap.bytes().size())
                .sum();
    }

    /** Returns once every connection has been read to its end. */
    @Override
    public void close() throws IOException, InterruptedException {
        for (ServerSocket listener : listeners) {
            listener.close();
        }
        threads.shutdown();
        assertThat(threads.awaitTermination(30, TimeUnit.SECONDS)).isTrue();
    }
}
