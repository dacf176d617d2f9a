package io.meanmesh.agent.live;

import io.meanmesh.agent.node.LocalNode;
import io.meanmesh.agent.sampling.SampleSource;
import io.meanmesh.averaging.quantity.Quantity;
import io.meanmesh.averaging.view.MeshGroup;
import io.meanmesh.proto.message.SharedPlan;
import io.meanmesh.proto.message.Verifications;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.TimeSource;
import io.meanmesh.transport.Uplink;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Under a live plan, while the coordinator asks for it: sends it each block's readings and estimates as they were. */
final class VerifyReporter {
    private final SharedPlan plan;
    private final Uplink uplink;
    private final TimeSource time;
    private final Clock clock;
    private final SampleSource samples;
    private final List<Course> courses;

    /** How one quantity's estimate of the block's last sample has moved in the block. */
    private static final class Course {
        final int quantity;
        final List<Point> points = new ArrayList<>(0);

        /** Where it ended in the block before. */
        double before = Double.NaN;

        Course(int quantity) {
            this.quantity = quantity;
        }
    }

    private record Point(long nanos, double value) {}

    VerifyReporter(SharedPlan plan, LocalNode node, Uplink uplink, TimeSource time) {
        this.plan = plan;
        this.uplink = uplink;
        this.time = time;
        clock = node.clock();
        samples = node.samples();
        courses = Arrays.stream(plan.quantities().learntIn(node.identity().zone()))
                .mapToObj(Course::new)
                .toList();
    }

    /** Call it whenever the node's estimates may have moved. */
    void observe(MeshGroup group) {
        for (Course course : uplink.wantsVerification() ? courses : List.<Course>of()) {
            if (group.hasAnswer(course.quantity)) {
                double[] estimate = group.node(course.quantity).estimate();
                course.points.add(new Point(clock.nanos(), estimate[estimate.length - 1]));
            }
        }
    }

    /**
     * Sends a block that has ended.
     *
     * @param hadTurn false if the node was too late to use its readings. They are still part of the truth
     * @param outputs one for each quantity that the node learns
     */
    void close(long block, double[][] readings, boolean hadTurn, BlockOutput[] outputs) {
        if (!uplink.wantsVerification()) {
            return;
        }
        long first = plan.tick(block);
        int length = (int) (plan.tick(block + 1) - first);
        Wire.Verification.Builder message = Wire.Verification.newBuilder().setFirstTick(first);
        for (int sensed = 0; sensed < readings.length; sensed++) {
            message.addReadings(Verifications.series(
                    hadTurn ? Arrays.copyOf(readings[sensed], length) : samples.read(sensed, first, length)));
        }
        for (int index = 0; index < outputs.length; index++) {
            Course course = courses.get(index);
            message.addEstimates(Verifications.series(outputs[index].estimate(block))
                    .setQuantity(plan.quantities().get(course.quantity).name())
                    .setSettledMicros(Math.max(0, settledAt(course) - time.timeOf(first)) / 1000));
            course.points.clear();
        }
        uplink.send(Wire.ToCoordinator.newBuilder().setVerification(message));
    }

    private long settledAt(Course course) {
        if (course.points.isEmpty()) {
            return clock.nanos();
        }
        Quantity quantity = plan.quantities().get(course.quantity);
        int first = course.points.size() - 1;
        double last = course.points.get(first).value();
        double step = Double.isNaN(course.before) ? 0 : quantity.aggregate().error(last, course.before);
        course.before = last;
        while (first > 0
                && Math.abs(quantity.aggregate()
                                .error(course.points.get(first - 1).value(), last))
                        <= Verifications.tolerance(quantity.target().accuracy(), step)) {
            first--;
        }
        return course.points.get(first).nanos();
    }
}
