package io.meanmesh.hal.chip;

/** One simulated chip, its wires and its clock. Time passes only in {@link #pause}, which returns at once. */
public final class Breadboard {
    private Chip chip;
    private int address;
    private Trouble trouble = Trouble.NONE;
    private long micros;

    /** Holds a chip at an I²C address or an SPI chip select, on whichever bus is asked for. */
    public Breadboard(Chip chip, int address) {
        this.chip = chip;
        this.address = address;
    }

    /** Swaps the chip for another. */
    public void plug(Chip other, int otherAddress) {
        chip = other;
        address = otherAddress;
    }

    public void suffer(Trouble next) {
        if (next == Trouble.UNPLUGGED) {
            chip.powerUp();
        }
        trouble = next;
    }

    public void pause(int duration) {
        micros += duration;
        switch (trouble) {
            case STUCK -> {}
            case BROWNOUT -> {
                chip.powerUp();
                chip.advance(duration);
            }
            default -> chip.advance(duration);
        }
    }

    /** The virtual time since the board was made. */
    public long micros() {
        return micros;
    }

    Chip chip() {
        return chip;
    }

    Trouble trouble() {
        return trouble;
    }

    boolean answersAt(int wanted) {
        return wanted == address && trouble != Trouble.UNPLUGGED;
    }
}
