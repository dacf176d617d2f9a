package io.meanmesh.transport.kiss;

import com.fazecast.jSerialComm.SerialPort;
import com.fazecast.jSerialComm.SerialPortInvalidPortException;
import io.meanmesh.transport.Clock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFileAttributes;
import java.util.Arrays;
import java.util.Set;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/**
 * A modem at a serial device, which it locks against other agents. Any call of a serial port may block, so each opening
 * has a thread that opens, reads and closes, and one that writes.
 */
public final class SerialLine implements ModemLine {
    /** Why a line cannot be opened while its modem is unplugged. */
    public static final String ABSENT = "there is no such device";

    /** How soon a reader notices that it is to close. */
    private static final int READ_MILLIS = 200;

    private static final int READ_BYTES = 512;

    /** Reads that the listener has yet to take, and frames that the port has. */
    private static final int MAX_WAITING = 64;

    // Linux's numbers for a lock that is held, and for a terminal in exclusive use.
    private static final int EAGAIN = 11;
    private static final int EBUSY = 16;

    private static final Set<Port> OPEN = ConcurrentHashMap.newKeySet();

    private final Path device;
    private final Clock clock;

    /** The listener is told on the clock's thread. */
    public SerialLine(Path device, Clock clock) {
        this.device = device;
        this.clock = clock;
    }

    @Override
    public Connection open(Listener listener) {
        Port port = new Port(listener);
        port.reader.start();
        return port;
    }

    @Override
    public String toString() {
        return device.toString();
    }

    /** As the process ends, so that no read is under way when the library goes, and no one takes that for a fault. */
    private static void closeAll() {
        OPEN.forEach(Port::close);
        try {
            for (Port port : OPEN) {
                port.reader.join(5L * READ_MILLIS);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private static Thread thread(String name, Runnable work) {
        Thread thread = new Thread(work, name);
        thread.setDaemon(true);
        return thread;
    }

    /** The message of a failure is the problem. */
    private SerialPort openPort() throws IOException {
        if (!Files.exists(device)) {
            throw new IOException(ABSENT);
        }
        if (!Files.readAttributes(device, BasicFileAttributes.class).isOther()) {
            throw new IOException("it is not a serial device");
        }
        if (!Files.isReadable(device) || !Files.isWritable(device)) {
            throw new IOException(SerialPermission.problem(
                    System.getProperty("user.name"), Files.readAttributes(device, PosixFileAttributes.class)));
        }
        SerialLibrary.load(SerialLine::closeAll);
        SerialPort port;
        try {
            port = SerialPort.getCommPort(device.toRealPath().toString());
        } catch (SerialPortInvalidPortException | IOException e) {
            throw new IOException(ABSENT, e);
        }
        port.setComPortParameters(Kiss.BAUD, Byte.SIZE, SerialPort.ONE_STOP_BIT, SerialPort.NO_PARITY);
        port.setComPortTimeouts(SerialPort.TIMEOUT_READ_SEMI_BLOCKING, READ_MILLIS, 0);
        if (!port.openPort(0)) {
            int error = port.getLastErrorCode();
            throw new IOException(
                    error == EAGAIN || error == EBUSY
                            ? IN_USE
                            : "it cannot be opened as a serial port (error " + error + ")");
        }
        return port;
    }

    private final class Port implements Connection {
        private final Listener listener;
        private final Thread reader = thread("modem-reader", this::run);
        private final BlockingQueue<byte[]> unwritten = new ArrayBlockingQueue<>(MAX_WAITING);
        private final Semaphore room = new Semaphore(MAX_WAITING);
        private volatile boolean isClosed;

        Port(Listener listener) {
            this.listener = listener;
        }

        @Override
        public void write(byte[] bytes) {
            if (!isClosed && !unwritten.offer(bytes)) {
                end("it takes no more bytes");
            }
        }

        @Override
        public void close() {
            isClosed = true;
        }

        private void end(String problem) {
            if (!isClosed) {
                close();
                clock.after(0, () -> listener.closed(problem));
            }
        }

        private void run() {
            OPEN.add(this);
            try {
                SerialPort port = openPort();
                Thread writer = thread("modem-writer", () -> writeAll(port));
                try {
                    writer.start();
                    clock.after(0, listener::opened);
                    readAll(port);
                } finally {
                    writer.interrupt();
                    port.closePort();
                }
            } catch (IOException e) {
                end(String.valueOf(e.getMessage()));
            } catch (InterruptedException e) {
                end("its reader was interrupted");
            } finally {
                OPEN.remove(this);
            }
        }

        private void readAll(SerialPort port) throws InterruptedException {
            byte[] buffer = new byte[READ_BYTES];
            while (!isClosed) {
                int count = port.readBytes(buffer, buffer.length);
                if (count < 0) {
                    end("it has been unplugged");
                } else if (count > 0 && room.tryAcquire(READ_MILLIS, TimeUnit.MILLISECONDS)) {
                    byte[] bytes = Arrays.copyOf(buffer, count);
                    clock.after(0, () -> {
                        room.release();
                        listener.received(bytes);
                    });
                }
            }
        }

        private void writeAll(SerialPort port) {
            try {
                while (!isClosed) {
                    byte[] bytes = unwritten.take();
                    if (!isClosed && port.writeBytes(bytes, bytes.length) != bytes.length) {
                        end("it has been unplugged");
                    }
                }
            } catch (InterruptedException closing) {
                unwritten.clear();
            }
        }
    }
}
