package io.meanmesh.coordinator.mqtt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.console.json.Json;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class MqttTest {
    private final Outbox outbox = new Outbox(1000);

    private void add(int first, int end) {
        for (int number = first; number < end; number++) {
            outbox.add(new Outbox.Message("" + number, false, 300, () -> ""));
        }
    }

    private List<Outbox.Message> waiting() throws InterruptedException {
        return outbox.oldest(100, 1);
    }

    @Test
    void fullOutboxDropsTheOldestAndCountsThem() throws InterruptedException {
        add(0, 50);
        assertThat(waiting()).extracting(Outbox.Message::topic).containsExactly("47", "48", "49");
        assertThat(outbox.dropped()).isEqualTo(47);
    }

    @Test
    void letterStaysUntilItIsDeliveredAndALateReceiptTakesNoOther() throws InterruptedException {
        add(0, 3);
        List<Outbox.Message> sent = waiting();
        add(3, 4);
        outbox.delivered(sent.get(0));
        outbox.delivered(sent.get(1));
        add(4, 5);
        assertThat(waiting()).extracting(Outbox.Message::topic).containsExactly("2", "3", "4");
    }

    @Test
    void afterAnOutageOnlyTheLatestAverageIsSentAndItHasPushedOutNoBlock() throws InterruptedException {
        outbox.add(Outbox.Message.retained("average", "before"));
        add(0, 1);
        outbox.setOffline(true);
        for (int value = 0; value < 100; value++) {
            outbox.add(Outbox.Message.retained("average", "" + value));
        }
        add(1, 2);
        outbox.setOffline(false);
        outbox.add(Outbox.Message.retained("average", "after"));

        assertThat(waiting()).extracting(Outbox.Message::topic).containsExactly("average", "0", "1", "average");
        assertThat(waiting().get(0).text().get()).isEqualTo("99");
        assertThat(outbox.dropped()).isZero();
    }

    @Test
    void hostMayHaveAnUnderscore() {
        assertThat(Broker.of("mqtt://my_broker", null, null)).hasToString("my_broker:1883");
        assertThat(Broker.of("mqtt://ann:a+b%2F@my_broker:1884/lab", null, null))
                .isEqualTo(new Broker("my_broker", 1884, false, "ann", "a+b/", "lab", null));
    }

    @Test
    void nodesNameIsOneLevelOfItsTopic() {
        assertThat(Broker.topicLevel("hall 2/+#$\0é")).isEqualTo("hall%202%2F%2B%23%24%00%C3%A9");
    }

    @Test
    void urlGivesTheUsualPortsAndPrefix() {
        assertThat(Broker.of("pi", null, null)).isEqualTo(new Broker("pi", 1883, false, null, null, "meanmesh", null));
        assertThat(Broker.of("mqtts://ann:a%40b@[::1]/lab/east/", null, null))
                .isEqualTo(new Broker("::1", 8883, true, "ann", "a@b", "lab/east", null))
                .hasToString("[::1]:8883");
    }

    @Test
    void badUrlIsRefusedWithoutItsPassword() {
        for (String url : List.of(
                "http://ann:hush@pi",
                "mqtt://ann:hush@pi/a+",
                "mqtt://ann:hush@pi/#",
                "ann:hush @pi",
                "ann:hush@a_b:65536",
                "ann:hush@a_b:x",
                "ann:hush@")) {
            assertThatThrownBy(() -> Broker.of(url, null, null))
                    .isInstanceOf(BadSettingException.class)
                    .hasMessageNotContaining("hush");
        }
    }

    @Test
    void homeAssistantLearnsTheClassThePrecisionAndWhenAValueHasExpired() throws IOException {
        Map<String, String> configs =
                new Discovery("", "%RH", 0.5, TimeUnit.MINUTES.toNanos(1)).configs(topics("pi"), "1");
        JsonNode value = Json.parse(configs.get("ha/sensor/meanmesh/value/config"));
        assertThat(value.get("device_class").asText()).isEqualTo("humidity");
        assertThat(value.get("unit_of_measurement").asText()).isEqualTo("%");
        assertThat(value.get("suggested_display_precision").asInt()).isEqualTo(1);
        assertThat(value.get("expire_after").asInt()).isEqualTo(240);
        assertThat(configs.get("ha/sensor/meanmesh/rmse/config"))
                .contains("rmse")
                .doesNotContain("device_class");
    }

    @Test
    void onlyTheClustersOwnConfigsAreItsToWithdraw() {
        String config =
                new Discovery("t", "", 0, 0).configs(topics("pi/lab/a"), "1").get("ha/sensor/lab_a/t_value/config");
        assertThat(topics("pi/lab/a").isOwn(config)).isTrue();
        assertThat(topics("pi/lab_a").isOwn(config)).isFalse();
        assertThat(List.of("", "{", "{\"availability_topic\": \"lab/a/status\"}"))
                .noneMatch(topics("pi/lab/a")::isOwn);
    }

    private static Discovery.Topics topics(String url) {
        return new Discovery.Topics("ha", Broker.of(url, null, null));
    }
}
