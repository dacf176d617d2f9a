package io.meanmesh.transport.datagram;

import static io.meanmesh.transport.datagram.TestNetwork.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.transport.Radio;
import io.meanmesh.transport.TestDisk;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Node 1 surveys, and the others run their stations. */
class LinkSurveyTest {
    private static final Optional<Radio.Signal> HERE = Optional.of(new Radio.Signal(-101, 0.25));

    private final TestNetwork network = new TestNetwork(1);
    private final TestDisk disk = new TestDisk();

    private LinkSurvey.Result survey(int probes) throws IOException {
        return network.survey(TestNetwork.keys(1, 0), disk, probes);
    }

    private List<TestNetwork.Sent> surveyPackets(int from) {
        return network.sent.stream()
                .filter(sent -> sent.from() == from && sent.purpose() == Radio.Purpose.SURVEY)
                .toList();
    }

    @Test
    void eachDirectionHasItsOwnLossAndSignalAndALinkThatWorksOneWayShows() throws IOException {
        IntStream.rangeClosed(2, 5).forEach(network::boot);
        // Node 2 misses the first 5 probes, node 3's first 4 replies are lost, and node 4 hears nothing.
        network.reaches = (from, to) -> switch (10 * from + to) {
            case 12 -> surveyPackets(1).size() > 5;
            case 31 -> surveyPackets(3).size() > 4;
            case 41 -> true;
            case 13, 21 -> true;
            default -> false;
        };

        LinkSurvey.Result result = survey(20);

        assertThat(result.end()).isEqualTo(LinkSurvey.End.COMPLETE);
        assertThat(result.links())
                .containsExactly(
                        new LinkSurvey.Link(
                                2,
                                "node2",
                                new LinkSurvey.Direction(20, 15, Optional.of(new Radio.Signal(-102, 0.5))),
                                new LinkSurvey.Direction(15, 15, HERE)),
                        new LinkSurvey.Link(
                                3,
                                "node3",
                                new LinkSurvey.Direction(20, 20, Optional.of(new Radio.Signal(-103, 0.75))),
                                new LinkSurvey.Direction(20, 16, HERE)),
                        new LinkSurvey.Link(
                                4,
                                "",
                                new LinkSurvey.Direction(20, 0, Optional.empty()),
                                new LinkSurvey.Direction(0, 0, HERE)));
    }

    @Test
    void repliesOfThoseThatHaveAnsweredOnceNeverOverlap() throws IOException {
        IntStream.rangeClosed(2, 9).forEach(network::boot);
        network.clock.run(600 * SECOND);

        survey(10);

        long second = surveyPackets(1).get(1).at();
        List<TestNetwork.Sent> later = network.sent.stream()
                .filter(sent -> sent.purpose() == Radio.Purpose.SURVEY && sent.at() >= second)
                .toList();
        assertThat(later).hasSize(9 * 9);
        for (int i = 1; i < later.size(); i++) {
            TestNetwork.Sent before = later.get(i - 1);
            assertThat(later.get(i).at()).isGreaterThan(before.at() + network.traits.airtime(before.packet().length));
        }
    }

    @Test
    void replayedProbesAndThoseUnderAnotherKeyGetNoReply() throws IOException {
        network.boot(2);
        survey(5);

        surveyPackets(1).forEach(probe -> network.inject(probe.packet()));
        network.clock.run(60 * SECOND);
        LinkSurvey.Result stranger = network.survey(TestNetwork.keys(3, 1), new TestDisk(), 5);

        assertThat(surveyPackets(2)).hasSize(5);
        assertThat(stranger.links()).isEmpty();
    }

    @Test
    void surveysOneAfterAnotherShareOneDutyCycle() throws IOException {
        network.traits = TestNetwork.traits(255, 0.001);

        List<LinkSurvey.End> ends = new ArrayList<>();
        for (int run = 0; run < 5; run++) {
            ends.add(survey(15).end());
        }

        assertThat(ends).startsWith(LinkSurvey.End.COMPLETE).endsWith(LinkSurvey.End.OUT_OF_AIRTIME);
        assertThat(surveyPackets(1).stream()
                        .mapToLong(sent -> network.traits.airtime(sent.packet().length))
                        .sum())
                .isLessThan(DutyCycle.HOUR / 1000);
    }
}
