package io.meanmesh.hal.chip;

/** One simulated chip, its wires and its clock. Time passes only in {@link #advance}, which returns at once. */
public final class SimulatedCircuit {
    private Chip chip;
    private int address;
    private ChipFault fault = ChipFault.NONE;
    private long elapsedMicros;

    /** Holds a chip at an I²C address or an SPI chip select, on whichever bus is asked for. */
    public SimulatedCircuit(Chip chip, int address) {
        this.chip = chip;
        this.address = address;
    }

    /** Swaps the chip for another. */
    public void replaceChip(Chip newChip, int newAddress) {
        chip = newChip;
        address = newAddress;
    }

    public void setFault(ChipFault newFault) {
        if (newFault == ChipFault.UNPLUGGED) {
            chip.powerUp();
        }
        fault = newFault;
    }

    public void advance(int micros) {
        elapsedMicros += micros;
        switch (fault) {
            case STUCK -> {}
            case BROWNOUT -> {
                chip.powerUp();
                chip.advance(micros);
            }
            default -> chip.advance(micros);
        }
    }

    /** The virtual time since the board was made. */
    public long elapsedMicros() {
        return elapsedMicros;
    }

    Chip chip() {
        return chip;
    }

    ChipFault fault() {
        return fault;
    }

    boolean answersAt(int requestedAddress) {
        return requestedAddress == address && fault != ChipFault.UNPLUGGED;
    }
}
