package io.meanmesh.cli.sweep.plot;

import java.awt.Graphics2D;
import java.awt.geom.Rectangle2D;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import org.jfree.chart.axis.AxisState;
import org.jfree.chart.axis.LogAxis;
import org.jfree.chart.axis.NumberTick;
import org.jfree.chart.axis.TickType;
import org.jfree.chart.ui.RectangleEdge;
import org.jfree.chart.ui.TextAnchor;

/** A logarithmic axis with ticks at whole multiples of powers of ten. JFreeChart's own would label 10^-3.5. */
final class DecadeAxis extends LogAxis {
    private static final long serialVersionUID = 1L;

    /** Labelled powers of ten that fit side by side under a panel. A longer axis labels every second or third. */
    private static final double MAX_LABELS = 9;

    /** The space at each end of the axis, as a share of the data's range in decades. */
    private static final double MARGIN_SHARE = 0.04;

    /** The smallest ratio of the axis's ends. Any ratio over 5 includes two of the labels 1, 2, 5, 10 and so on. */
    private static final double MIN_SPAN = 5.5;

    DecadeAxis(String label, double min, double max) {
        super(label);
        double margin = Math.max(StrictMath.pow(max / min, MARGIN_SHARE), Math.sqrt(MIN_SPAN * min / max));
        setSmallestValue(Double.MIN_NORMAL);
        setRange(min / margin, max * margin);
        setMinorTickMarksVisible(true);
    }

    @Override
    public List<NumberTick> refreshTicks(Graphics2D canvas, AxisState state, Rectangle2D area, RectangleEdge edge) {
        double decades = Math.log10(getUpperBound() / getLowerBound());
        int stride = (int) Math.ceil(decades / MAX_LABELS);
        boolean plain = getLowerBound() > 1e-3 && getUpperBound() < 1e5;
        List<NumberTick> ticks = new ArrayList<>();
        for (int power = (int) Math.floor(Math.log10(getLowerBound())); power <= Math.log10(getUpperBound()); power++) {
            for (int digit = 1; digit <= (stride == 1 ? 9 : 1); digit++) {
                BigDecimal value = BigDecimal.valueOf(digit, -power);
                boolean major = digit == 1 ? power % stride == 0 : decades < 2 && (digit == 2 || digit == 5);
                String label =
                        plain ? value.toPlainString() : (digit == 1 ? "" : digit + "×") + "10" + superscript(power);
                if (getRange().contains(value.doubleValue())) {
                    ticks.add(new NumberTick(
                            major ? TickType.MAJOR : TickType.MINOR,
                            value.doubleValue(),
                            major ? label : "",
                            edge.equals(RectangleEdge.LEFT) ? TextAnchor.CENTER_RIGHT : TextAnchor.TOP_CENTER,
                            TextAnchor.CENTER,
                            0));
                }
            }
        }
        return ticks;
    }

    private static String superscript(int power) {
        StringBuilder text = new StringBuilder();
        String.valueOf(power)
                .chars()
                .forEach(character -> text.append("⁻⁰¹²³⁴⁵⁶⁷⁸⁹".charAt("-0123456789".indexOf(character))));
        return text.toString();
    }
}
