package io.meanmesh.agent.sensor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.Message;
import io.meanmesh.hal.device.Reason;
import io.meanmesh.hal.device.SensorException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FieldDriverTest {
    private record Fixed(String text, String name) implements Feed {
        @Override
        public Message latest(long tick) {
            return new Message(text, System.nanoTime());
        }

        @Override
        public void close() {}
    }

    private static double read(String text, String field) throws SensorException {
        return new FieldDriver(new Fixed(text, "It"), "", field).read(0);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ' -2.5e1 '                                                | ''                 | -25
            {"temperature":27.34,"humidity":44.72}                    | humidity           | 44.72
            {"AM2301":{"Temperature":24.6},"Temperature":1}           | AM2301.Temperature | 24.6
            {"SDS0X1":{"PM2.5":7.5,"PM10":9}}                         | SDS0X1.PM2.5       | 7.5
            {"ENERGY":{"Power":[10,20]}}                              | ENERGY.Power.1     | 20
            {"t":"21.5","h":NaN}                                      | t                  | 21.5
            """)
    void numberIsTakenFromTheMessageOrItsField(String text, String field, double expected) throws SensorException {
        assertThat(read(text, field)).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            21,5                      | '' | not a number
            21.5 C                    | '' | not a number
            1e999                     | '' | not a number
            0x10                      | '' | not a number
            ''                        | '' | not a number
            {"t":21.5}                | '' | #FIELD
            {"t":21.5                 | t  | not JSON
            {"t":21.5} oops           | t  | not JSON
            {"t":null}                | t  | "null" as t, not a number
            {"t":NaN}                 | t  | not a number
            {"t":true}                | t  | not a number
            {"env":{"t":1},"id":"a"}  | t  | Its numbers are "env.t"
            21.5                      | t  | no field t
            """)
    void anythingElseIsMissingWithItsCause(String text, String field, String cause) {
        assertThatThrownBy(() -> read(text, field))
                .hasFieldOrPropertyWithValue("reason", Reason.BAD_DATA)
                .hasMessageContaining(cause);
    }
}
