package io.meanmesh.hal.device;

import com.pi4j.io.i2c.I2C;
import com.pi4j.io.i2c.I2CConfig;
import com.pi4j.io.spi.Spi;
import com.pi4j.io.spi.SpiConfig;
import io.meanmesh.hal.chip.SimulatedCircuit;
import io.meanmesh.hal.chip.SimulatedI2c;
import io.meanmesh.hal.chip.SimulatedSpi;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * A {@link Board} whose buses lead to a simulated circuit. It creates no Pi4J context, since that would read files and
 * environment variables once for every node of a simulation.
 */
record SimulatedBoard(SimulatedCircuit circuit) implements Board {
    /** A Pi4J config takes more memory than a simulated chip, so all nodes with the same address share one. */
    private static final Map<Integer, I2CConfig> CONFIGS = new ConcurrentHashMap<>();

    @Override
    public I2C i2c(int bus, int address) {
        I2CConfig config = CONFIGS.computeIfAbsent(
                bus << 8 | address,
                key -> I2C.newConfigBuilder(null).bus(bus).device(address).build());
        return new SimulatedI2c(config, circuit);
    }

    @Override
    public Spi spi(int bus, int select, int hertz) {
        SpiConfig config =
                Spi.newConfigBuilder(null).bus(bus).address(select).baud(hertz).build();
        return new SimulatedSpi(config, circuit);
    }

    @Override
    public void release() {}

    @Override
    public void pause(int micros) {
        circuit.advance(micros);
    }
}
