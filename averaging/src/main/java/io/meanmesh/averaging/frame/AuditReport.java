package io.meanmesh.averaging.frame;

import io.meanmesh.averaging.live.LiveRole;
import io.meanmesh.averaging.signal.Vectors;

/**
 * What a subtree reports on an audit period. The estimates' distortion is the square of their mean's error, plus their
 * scatter about that mean. Sketches are linear, so both add up along the tree.
 *
 * @param complete false if some node or link failed in the period, so that the sketches mean nothing
 * @param error the sketch of the sum of the nodes' {@link LiveRole#errorShare}s; empty for zeros
 * @param estimates how many nodes' estimates are in {@code mean}; 0 where all nodes have one and the same
 * @param mean the sketch of their mean
 * @param scatter the sum of their squared distances from it, and of what late corrections cost
 * @param published from a root whose estimate is not everyone's: the mean square error of what the coordinator has
 *     been told of it; else 0
 */
public record AuditReport(
        boolean complete,
        double[] error,
        int estimates,
        double[] mean,
        double scatter,
        LinkTraffic traffic,
        double published) {

    /** For a node or link that failed. */
    public static final AuditReport INCOMPLETE =
            new AuditReport(false, new double[0], 0, new double[0], 0, LinkTraffic.NONE, 0);

    /** The mean square error of all estimates, if this is the whole network's report; NaN if it is not complete. */
    public double distortion(int nodes) {
        return complete ? Vectors.dot(error, error) + scatter / nodes : Double.NaN;
    }

    /** The mean square error of the average that the coordinator has, on the same terms. */
    public double averageDistortion(int nodes) {
        return published > 0 ? published : distortion(nodes);
    }

    /** Of the nodes' estimates or of the stored average, as both must meet the target; NaN if it is unknown. */
    public double worseDistortion(int nodes) {
        return Math.max(distortion(nodes), averageDistortion(nodes));
    }

    /** The root's report, with the error of the values that have this sketch. */
    public AuditReport withPublished(double[] sketch) {
        double[] offset = Vectors.minus(sketch, mean);
        double[] total = error.length == 0 ? offset : Vectors.plus(offset, 1, error);
        return new AuditReport(complete, error, estimates, mean, scatter, traffic, Vectors.dot(total, total));
    }

    /** With a disjoint part of the network. Scatter adds up as in Chan, Golub and LeVeque's pairwise variance. */
    public AuditReport plus(AuditReport other) {
        LinkTraffic both = traffic.plus(other.traffic);
        if (!complete || !other.complete) {
            return INCOMPLETE.with(both);
        }
        double[] sum =
                error.length == 0 ? other.error : other.error.length == 0 ? error : Vectors.plus(error, 1, other.error);
        int count = estimates + other.estimates;
        if (estimates == 0 || other.estimates == 0) {
            return new AuditReport(
                    true, sum, count, estimates == 0 ? other.mean : mean, scatter + other.scatter, both, 0);
        }
        double[] difference = Vectors.minus(other.mean, mean);
        double share = (double) other.estimates / count;
        return new AuditReport(
                true,
                sum,
                count,
                Vectors.plus(mean, share, difference),
                scatter + other.scatter + Vectors.dot(difference, difference) * estimates * share,
                both,
                0);
    }

    public AuditReport with(LinkTraffic other) {
        return new AuditReport(complete, error, estimates, mean, scatter, other, published);
    }
}
