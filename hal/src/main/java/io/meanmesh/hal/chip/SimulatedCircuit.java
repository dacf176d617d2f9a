package io.meanmesh.hal.chip;

/**
 * One simulated chip with its bus address, its current fault and a virtual clock. Time passes only in {@link #advance},
 * which returns at once. Use it from one thread at a time.
 */
public final class SimulatedCircuit {
    private Chip chip;
    private int address;
    private ChipFault fault = ChipFault.NONE;
    private long elapsedMicros;

    /** Puts a chip at an I²C address or an SPI chip select. The bus number is ignored. */
    public SimulatedCircuit(Chip chip, int address) {
        this.chip = chip;
        this.address = address;
    }

    /** Swaps the chip for another. */
    public void replaceChip(Chip newChip, int newAddress) {
        chip = newChip;
        address = newAddress;
    }

    /** Sets the fault, which lasts until the next call. Unplugging resets the chip. */
    public void setFault(ChipFault newFault) {
        if (newFault == ChipFault.UNPLUGGED) {
            chip.powerUp();
        }
        fault = newFault;
    }

    /** Moves the virtual clock on, so that a running conversion can end. */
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

    /** The virtual time since the circuit was made. */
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
