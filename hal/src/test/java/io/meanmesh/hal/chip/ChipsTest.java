package io.meanmesh.hal.chip;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.pi4j.Pi4J;
import com.pi4j.context.Context;
import com.pi4j.exception.Pi4JException;
import com.pi4j.io.i2c.I2C;
import com.pi4j.io.i2c.I2CConfig;
import com.pi4j.io.i2c.I2CProviderBase;
import java.util.HexFormat;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Checks the chip models against their data sheets, through an ordinary Pi4J context and without the drivers. */
class ChipsTest {
    private static final HexFormat HEX = HexFormat.of();

    private Context context = Pi4J.newContext();

    private I2C open(SimulatedCircuit circuit, int address) {
        context.shutdown();
        I2CProviderBase provider = new I2CProviderBase("simulated") {
            @Override
            public I2C create(I2CConfig config) {
                return new SimulatedI2c(config, circuit);
            }
        };
        context = Pi4J.newContextBuilder().add(provider).build();
        return context.i2c().create(1, address);
    }

    @AfterEach
    void shutDown() {
        context.shutdown();
    }

    private static String read(I2C chip, int register, int length) {
        byte[] bytes = new byte[length];
        chip.readRegister(register, bytes, 0, length);
        return HEX.formatHex(bytes);
    }

    @Test
    void bme280GivesTheWorkedExamplesCountsWhenItsTimeIsUp() {
        SimulatedCircuit circuit =
                new SimulatedCircuit(Bme280Chip.bme280(() -> 128422.287 / 5120, () -> 100653.27, () -> 50), 0x76);
        I2C chip = open(circuit, 0x76);
        assertThat(chip.readRegister(0xd0)).isEqualTo(0x60);
        chip.writeRegister(0xf4, (byte) 0b001_011_01);
        chip.writeRegister(0xf2, (byte) 1); // too late to count
        circuit.advance(13_324);
        assertThat(read(chip, 0xf3, 12)).isEqualTo("082d0000" + "800000" + "800000" + "8000");
        circuit.advance(1);
        assertThat(read(chip, 0xf3, 12)).isEqualTo("002c0000" + "655ac0" + "7eed00" + "8000"); // 415148, 519888
    }

    @Test
    void ads1115StartsAsItsDataSheetSaysAndTakesItsTime() {
        SimulatedCircuit circuit = new SimulatedCircuit(new Ads1115Chip(input -> 2.2), 0x48);
        I2C chip = open(circuit, 0x48);
        assertThat(read(chip, 1, 2) + read(chip, 2, 2) + read(chip, 3, 2)).isEqualTo("8583" + "8000" + "7fff");
        chip.writeRegister(1, HEX.parseHex("c3e3"));
        circuit.advance(1_000_000 / 860);
        assertThat(read(chip, 1, 2) + read(chip, 0, 2)).isEqualTo("43e3" + "0000");
        circuit.advance(150);
        assertThat(read(chip, 1, 2) + read(chip, 0, 2)).isEqualTo("c3e3" + "44c0");
        assertThatThrownBy(() -> open(circuit, 0x49).read()).isInstanceOf(Pi4JException.class);
    }

    @Test
    void mcp3008AnswersWhereverTheStartBitFalls() {
        Mcp3008Chip chip = new Mcp3008Chip(4.096, input -> input == 5 ? 2.837 : 0);
        assertThat(HEX.formatHex(chip.transfer(HEX.parseHex("01d000"), 1_000_000)))
                .isEqualTo("fffac5");
        assertThat(HEX.formatHex(chip.transfer(HEX.parseHex("e8000000"), 1_000_000)))
                .isEqualTo("fd62a340");
    }

    /** The data sheet's table 1. */
    @ParameterizedTest
    @CsvSource({"125, d0 07, 125000", "25.0625, 91 01, 25062", "-0.5, f8 ff, -500", "-55, 90 fc, -55000"})
    void ds18b20GivesItsDataSheetsCodes(double celsius, String bytes, int thousandths) {
        assertThat(SimulatedOneWire.slaveFile(new SimulatedCircuit(new Ds18b20Chip(() -> celsius), 0)))
                .startsWith(bytes)
                .endsWith(" t=" + thousandths + "\n");
    }

    @Test
    void ds18b20sFileIsAsLinuxPrintsIt() {
        SimulatedCircuit circuit = new SimulatedCircuit(new Ds18b20Chip(() -> 22.06), 0);
        assertThat(SimulatedOneWire.slaveFile(circuit))
                .isEqualTo("61 01 4b 46 7f ff 0f 10 02 : crc=02 YES\n61 01 4b 46 7f ff 0f 10 02 t=22062\n");
        circuit.setFault(ChipFault.BROWNOUT);
        assertThat(SimulatedOneWire.slaveFile(circuit)).startsWith("50 05 4b 46 7f ff 0c 10 1c : crc=1c YES");
    }
}
