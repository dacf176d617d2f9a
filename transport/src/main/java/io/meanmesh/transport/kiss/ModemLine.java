package io.meanmesh.transport.kiss;

/** The stream of bytes to a modem and back. No call blocks. Its {@code toString} says where the modem is. */
public interface ModemLine {
    /** Why a line cannot be opened while another process has it. */
    String IN_USE = "another program has it open";

    /** One opening of a line. */
    interface Connection {
        /** Bytes that cannot be written are never kept for a later connection. */
        void write(byte[] bytes);

        /** The listener may still be told what was under way. */
        void close();
    }

    /** What is told of a connection, on its user's thread, and never from within a call of the line. */
    interface Listener {
        void opened();

        void received(byte[] bytes);

        /** It could not be opened, or has ended. The problem is a clause, such as "there is no such device". */
        void closed(String problem);
    }

    Connection open(Listener listener);
}
