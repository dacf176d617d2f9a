package io.meanmesh.transport.kiss;

import io.meanmesh.transport.Radio;
import org.jspecify.annotations.Nullable;

/** One dialect's questions and answers, for one opening of a line. Only {@link #send} puts anything on the air. */
interface Conversation {
    /** What a conversation writes to, and tells what it has learnt. */
    interface Host {
        void write(int type, byte... data);

        /** The modem speaks this dialect. The firmware is empty for a TNC that does not say. */
        void identified(String firmware);

        /** Answers a check. The tuning is null for a TNC, which has none to tell. */
        void checked(@Nullable ModemTuning tuning);

        /** The modem can take another packet. */
        void sent();

        void received(byte[] packet, Radio.@Nullable Signal signal);

        /** The modem must be opened anew. The problem is a clause, such as "it has restarted". */
        void failed(String problem);
    }

    /** Asks what the modem is, in words that do no harm in any dialect. Call it each second until it is identified. */
    void identify();

    /** Writes the settings, which a {@link #check} must then confirm. */
    void setUp(ModemSettings settings);

    /** Asks for the settings, and changes nothing. */
    void check();

    /** Call it only once the last packet is sent. */
    void send(byte[] packet);

    /** Makes the modem forget the packets that it holds, if it can. */
    default void discard() {}

    void frame(int type, byte[] data);
}
