package io.meanmesh.agent.service;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** This machine's TCP connections, as Linux lists them. */
final class TcpConnections {
    private static final String ESTABLISHED = "01";
    private static final int WORD_DIGITS = 8;

    private TcpConnections() {}

    /** Whether any program here is connected to this address. False where the system does not tell. */
    static boolean existsTo(InetSocketAddress remote) {
        return List.of("/proc/net/tcp", "/proc/net/tcp6").stream().anyMatch(table -> lists(Path.of(table), remote));
    }

    private static boolean lists(Path table, InetSocketAddress remote) {
        try {
            for (String line : Files.readAllLines(table)) {
                // A number, the local address, the remote one, and the state.
                String[] cells = line.strip().split("\\s+", 5);
                if (cells.length == 5
                        && cells[3].equals(ESTABLISHED)
                        && address(cells[2]).equals(remote)) {
                    return true;
                }
            }
            return false;
        } catch (IOException notLinux) {
            return false;
        }
    }

    /** From hexadecimal words in the machine's byte order, a colon and the port. */
    private static InetSocketAddress address(String text) throws IOException {
        int colon = text.indexOf(':');
        ByteBuffer bytes = ByteBuffer.allocate(colon / 2).order(ByteOrder.nativeOrder());
        for (int at = 0; at < colon; at += WORD_DIGITS) {
            bytes.putInt(Integer.parseUnsignedInt(text, at, at + WORD_DIGITS, 16));
        }
        return new InetSocketAddress(
                InetAddress.getByAddress(bytes.array()), Integer.parseInt(text.substring(colon + 1), 16));
    }
}
